/* Prints the level that a recipe and a seed name. */
#include <stdio.h>

#include "wfclab.h"

int main(void) {
    WfclabModel *model = NULL;
    WfclabMap *map = NULL;
    uint32_t tiles[40 * 20];
    int failed = wfclab_open("crypt", NULL, 0, "--size=40x20\n--connected=!#", &model) ||
                 wfclab_solve(model, NULL, 7, NULL, NULL, 0, NULL, &map) ||
                 wfclab_tiles(map, 0, tiles, 40 * 20);
    if (failed) fprintf(stderr, "%s\n", wfclab_last_error());
    for (int at = 0; !failed && at < 40 * 20; at++) printf(at % 40 == 39 ? "%c\n" : "%c", (int)tiles[at]);
    wfclab_free(map);
    wfclab_free(model);
    return failed;
}
