/* Calls the handles as a game does, and as a careless one does. */
#include <math.h>
#include <pthread.h>
#include <string.h>

#include "wfclab.h"

#include "check.h"

#define REFUSED(call, words) CHECK((call) == WFCLAB_BAD_ARGUMENT && strstr(wfclab_last_error(), words))

enum { W = 20, H = 12, CELLS = W * H, GRASS = 10, POND = 20, LILY = 7 };

/* Two layers of 5 by 4: a pond in grass, and a lily on the pond. */
static const uint32_t LEVEL[2 * 20] = {
    10, 10, 10, 10, 10,  10, 20, 20, 10, 10,  10, 20, 20, 10, 10,  10, 10, 10, 10, 10,
     0,  0,  0,  0,  0,   0,  7,  0,  0,  0,   0,  0,  0,  0,  0,   0,  0,  0,  0,  0,
};

static WfclabModel *pond(void) {
    WfclabModel *model;
    CHECK(wfclab_learn(5, 4, 1, LEVEL, 40, "--size=20x12\n--periodic-input", &model) == WFCLAB_OK);
    return model;
}

/* Solves, and reads the first layer of W by H. */
static WfclabMap *solve(const WfclabModel *model, const char *recipe, uint64_t seed, const WfclabMap *from,
                        uint32_t *tiles) {
    WfclabMap *map;
    CHECK(wfclab_solve(model, recipe, seed, from, NULL, 0, NULL, &map) == WFCLAB_OK);
    CHECK(wfclab_tiles(map, 0, tiles, CELLS) == WFCLAB_OK);
    return map;
}

static void layers_stay_together_and_pins_and_constraints_hold(void) {
    WfclabModel *model = pond();
    WfclabMap *map;
    const WfclabPin pin = {9, 5, 0, 1, LILY};
    uint32_t ground[CELLS], plants[CELLS], lilies = 0;
    WfclabShape shape;
    CHECK(wfclab_solve(model, "--amount=layer:1=3", 1, NULL, &pin, 1, NULL, &map) == WFCLAB_OK);
    wfclab_free(model); /* The map outlives it. */
    CHECK(wfclab_shape(map, &shape) == WFCLAB_OK);
    CHECK(shape.width == W && shape.height == H && shape.depth == 1 && shape.layers == 2);
    CHECK(wfclab_tiles(map, 0, ground, CELLS) == WFCLAB_OK && wfclab_tiles(map, 1, plants, CELLS) == WFCLAB_OK);
    for (int at = 0; at < CELLS; at++) {
        CHECK(plants[at] == 0 ? ground[at] == GRASS || ground[at] == POND : ground[at] == POND);
        lilies += plants[at] == LILY;
    }
    CHECK(plants[5 * W + 9] == LILY && lilies == 3);

    size_t length = (size_t)4 * shape.picture_width * shape.picture_height;
    uint8_t *pixels = calloc(length, 1);
    CHECK(pixels && wfclab_pixels(map, pixels, length) == WFCLAB_OK && pixels[length - 1] == 255);
    REFUSED(wfclab_pixels(map, pixels, length - 1), "needs");
    free(pixels);
    wfclab_free(map);
}

static void a_box_is_rolled_again(void) {
    WfclabModel *model = pond();
    uint32_t first[CELLS], second[CELLS];
    WfclabMap *map = solve(model, NULL, 1, NULL, first);
    wfclab_free(solve(model, "--redo=10,0,10x12", 2, map, second));
    for (int at = 0; at < CELLS; at++) CHECK(at % W >= 10 || first[at] == second[at]);
    CHECK(memcmp(first, second, sizeof first) != 0);
    wfclab_free(map);
    wfclab_free(model);
}

static void windows_of_a_world_agree(void) {
    WfclabModel *model;
    uint32_t left[CELLS], right[CELLS];
    CHECK(wfclab_open("crypt", NULL, 0, "--size=20x12", &model) == WFCLAB_OK);
    wfclab_free(solve(model, "--at=-1000,7", 3, NULL, left));
    wfclab_free(solve(model, "--at=-995,7", 3, NULL, right));
    for (int at = 0; at < CELLS; at++) CHECK(at % W < 5 || left[at] == right[at - 5]);
    CHECK(memcmp(left, right, sizeof left) != 0 && strcmp(wfclab_name(model, '#'), "#") == 0);
    wfclab_free(model);
}

static void stated_pairs_hold_in_three_dimensions(void) {
    const WfclabTile tiles[] = {{0, 1.0}, {500, 2.0}};
    /* Rock stands only on rock. */
    const WfclabPair pairs[] = {{0, 0, 0}, {0, 0, 500}, {500, 0, 0}, {500, 0, 500}, {0, 1, 0}, {0, 1, 500},
                                {500, 1, 0}, {500, 1, 500}, {0, 2, 0}, {500, 2, 0}, {500, 2, 500}};
    WfclabModel *model, *learned;
    uint32_t cells[CELLS], rock = 0;
    CHECK(wfclab_state(tiles, 2, pairs, 11, "--size=10x6x4\n--amount=500=100", &model) == WFCLAB_OK);
    wfclab_free(solve(model, NULL, 1, NULL, cells));
    CHECK(wfclab_learn(10, 6, 4, cells, CELLS, "--adjacent\n--size=10x6x4", &learned) == WFCLAB_OK);
    for (int round = 0; round < 2; round++) {
        for (int at = 60; at < CELLS; at++) CHECK(cells[at] == 0 || cells[at - 60] == 500);
        for (int at = 0; at < CELLS && round == 0; at++) rock += cells[at] == 500;
        wfclab_free(solve(learned, NULL, 1, NULL, cells));
    }
    CHECK(rock == 100);
    wfclab_free(model);
    wfclab_free(learned);
}

static void files_in_memory_stand_in_for_the_disk(void) {
    const WfclabFile files[] = {{"maps/a.csv", (const uint8_t *)"-1,-1\n-1,-1\n", 12},
                                {"maps/b.csv", (const uint8_t *)"5,5\n5,5\n", 8}};
    const WfclabPin pin = {0, 0, 0, 0, 5};
    WfclabModel *model;
    WfclabMap *map;
    uint32_t cells[CELLS];
    CHECK(wfclab_open("maps/a.csv", files, 2, "--also=b.csv\n--size=20x12\n--flips", &model) == WFCLAB_OK);
    CHECK(strstr(wfclab_warnings(model), "--flips does not apply") && wfclab_name(model, (uint32_t)-1));
    CHECK(wfclab_solve(model, NULL, 1, NULL, &pin, 1, NULL, &map) == WFCLAB_OK);
    CHECK(wfclab_tiles(map, 0, cells, CELLS) == WFCLAB_OK && cells[CELLS - 1] == 5);
    wfclab_free(map);
    wfclab_free(model);
    CHECK(wfclab_open("lost.csv", files, 2, NULL, &model) == WFCLAB_FILE_ERROR && !model);
}

typedef struct {
    const WfclabModel *model;
    const WfclabWatch *watch;
    uint32_t tiles[CELLS];
    int code;
} Task;

static void *solve_small(void *data) {
    Task *task = data;
    wfclab_free(solve(task->model, NULL, 5, NULL, task->tiles));
    return NULL;
}

static void *solve_huge(void *data) {
    Task *task = data;
    WfclabMap *map;
    task->code = wfclab_solve(task->model, "--size=4000", 5, NULL, NULL, 0, task->watch, &map);
    wfclab_free(map);
    return NULL;
}

static void threads_share_a_model_and_cancel(void) {
    WfclabModel *model = pond();
    WfclabWatch *watch = wfclab_watch();
    Task tasks[4];
    pthread_t threads[4];
    for (int i = 0; i < 4; i++) {
        tasks[i].model = model;
        tasks[i].watch = watch;
        CHECK(pthread_create(&threads[i], NULL, i == 0 ? solve_huge : solve_small, &tasks[i]) == 0);
    }
    for (int i = 1; i < 4; i++) CHECK(pthread_join(threads[i], NULL) == 0);
    for (int i = 2; i < 4; i++) CHECK(memcmp(tasks[1].tiles, tasks[i].tiles, sizeof tasks[i].tiles) == 0);
    while (wfclab_progress(watch) == 0) continue;
    CHECK(wfclab_cancel(watch) == WFCLAB_OK && pthread_join(threads[0], NULL) == 0);
    CHECK(tasks[0].code == WFCLAB_CANCELLED && wfclab_progress(watch) < 1);
    wfclab_free(watch);
    wfclab_free(model);
}

static void bad_arguments_get_a_code_and_a_message(void) {
    WfclabModel *model = pond(), *other = pond(), *none;
    WfclabMap *unmade;
    uint32_t cells[CELLS], small[3] = {1, 2, 3};
    WfclabMap *map = solve(model, NULL, 1, NULL, cells);

    REFUSED(wfclab_open(NULL, NULL, 0, NULL, &none), "path is null");
    REFUSED(wfclab_open("crypt", NULL, 1, NULL, &none), "files is null");
    REFUSED(wfclab_open("crypt", NULL, 0, NULL, NULL), "result");
    REFUSED(wfclab_open("crypt", NULL, 0, "\xff", &none), "UTF-8");
    REFUSED(wfclab_open("crypt", NULL, 0, "--n=2\n--sise=4", &none), "line 2");
    REFUSED(wfclab_open("crypt", NULL, 0, "--n=0", &none), "N is 0");
    CHECK(wfclab_open("no such file", NULL, 0, NULL, &none) == WFCLAB_FILE_ERROR);
    REFUSED(wfclab_learn(5, 4, 1, NULL, 40, NULL, &none), "tiles is null");
    REFUSED(wfclab_learn(5, 4, 1, LEVEL, 39, NULL, &none), "whole layers");
    REFUSED(wfclab_learn(5, 4, 1, LEVEL, 0, NULL, &none), "whole layers");
    REFUSED(wfclab_learn(5, 4, 1, LEVEL, SIZE_MAX, NULL, &none), "cannot have");
    REFUSED(wfclab_learn(0, 4, 1, LEVEL, 40, NULL, &none), "");
    REFUSED(wfclab_learn(UINT32_MAX, UINT32_MAX, UINT32_MAX, LEVEL, 40, NULL, &none), "");

    const WfclabTile tiles[] = {{1, 1.0}, {1, 1.0}, {2, NAN}};
    const WfclabPair pairs[] = {{1, 3, 1}, {1, 0, 9}};
    REFUSED(wfclab_state(NULL, 0, NULL, 0, NULL, &none), "");
    REFUSED(wfclab_state(tiles, 2, NULL, 0, NULL, &none), "repeats");
    REFUSED(wfclab_state(tiles + 2, 1, NULL, 0, NULL, &none), "weight");
    REFUSED(wfclab_state(tiles, 1, pairs, 1, NULL, &none), "axis");
    REFUSED(wfclab_state(tiles, 1, pairs + 1, 1, NULL, &none), "pair 0");
    CHECK(!none);

    const WfclabPin pins[] = {{W, 0, 0, 0, POND}, {0, 0, 0, 2, POND}, {0, 0, 0, 0, 99}, {1, 1, 0, 0, GRASS}, {1, 1, 0, 1, LILY}};
    REFUSED(wfclab_solve(NULL, NULL, 1, NULL, NULL, 0, NULL, &unmade), "model is null");
    REFUSED(wfclab_solve((WfclabModel *)map, NULL, 1, NULL, NULL, 0, NULL, &unmade), "another kind");
    REFUSED(wfclab_solve(other, NULL, 1, map, NULL, 0, NULL, &unmade), "another model");
    REFUSED(wfclab_solve(model, NULL, 1, NULL, NULL, 1, NULL, &unmade), "pins is null");
    REFUSED(wfclab_solve(model, NULL, 1, NULL, pins, 1, NULL, &unmade), "pin");
    REFUSED(wfclab_solve(model, NULL, 1, NULL, pins + 1, 1, NULL, &unmade), "no layer 2");
    REFUSED(wfclab_solve(model, NULL, 1, NULL, pins + 2, 1, NULL, &unmade), "no tile 99");
    CHECK(wfclab_solve(model, NULL, 1, NULL, pins + 3, 2, NULL, &unmade) == WFCLAB_UNSATISFIABLE);
    REFUSED(wfclab_solve(model, "--adjacent", 1, NULL, NULL, 0, NULL, &unmade), "recipe that opens it");
    REFUSED(wfclab_solve(model, "--connected=moat", 1, NULL, NULL, 0, NULL, &unmade), "line 1");
    REFUSED(wfclab_solve(model, "--redo=1,1,2x2", 1, NULL, NULL, 0, NULL, &unmade), "--redo needs a map");
    REFUSED(wfclab_solve(model, "--size=99999999", 1, NULL, NULL, 0, NULL, &unmade), "");
    CHECK(!unmade);

    REFUSED(wfclab_tiles(map, 0, small, 3), "needs 240");
    REFUSED(wfclab_tiles(map, 2, cells, CELLS), "no layer 2");
    REFUSED(wfclab_tiles(map, 0, NULL, CELLS), "null");
    REFUSED(wfclab_tiles(NULL, 0, cells, CELLS), "null");
    REFUSED(wfclab_shape(map, NULL), "null");
    REFUSED(wfclab_save(map, NULL), "null");
    REFUSED(wfclab_save(map, "a.jpeg"), ".png");
    REFUSED(wfclab_cancel(NULL), "null");
    CHECK(small[0] == 1 && wfclab_progress(NULL) == 0 && !wfclab_name(NULL, 0) && !*wfclab_warnings(NULL));
    wfclab_free(NULL);
    wfclab_free(map);
    wfclab_free(model);
    wfclab_free(other);
}

int main(void) {
    layers_stay_together_and_pins_and_constraints_hold();
    a_box_is_rolled_again();
    windows_of_a_world_agree();
    stated_pairs_hold_in_three_dimensions();
    files_in_memory_stand_in_for_the_disk();
    threads_share_a_model_and_cancel();
    bad_arguments_get_a_code_and_a_message();
    puts("C handles: ok");
    return 0;
}
