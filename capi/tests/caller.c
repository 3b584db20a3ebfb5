/* Calls the library as a C program does. The first call is declared here too, as programs
 * written for libwfc know it, so a header that disagreed would not compile. */
#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int wfc_generate(int n, int srcW, int srcH, const uint32_t *src, int dstW, int dstH, uint32_t *dst);

#include "wfc.h"

#include "check.h"

enum { SRC_W = 6, SRC_H = 5, W = 24, H = 20, N = 3 };

/* A and B are both transparent if read as RGBA, and must stay two colours. */
#define A 0x00000000u
#define B 0x00123456u
#define C 0xfedcba98u
static const uint32_t SRC[SRC_W * SRC_H] = {
    A, A, A, A, A, A,
    A, B, B, C, A, A,
    A, B, A, A, A, A,
    A, A, A, A, A, A,
    A, A, A, A, A, A,
};

static int pattern_occurs(const uint32_t *dst, int x, int y) {
    for (int at = 0; at < SRC_W * SRC_H; at++) {
        int same = 1;
        for (int i = 0; i < N * N; i++) {
            int dx = i % N, dy = i / N;
            same &= dst[(y + dy) % H * W + (x + dx) % W] ==
                    SRC[(at / SRC_W + dy) % SRC_H * SRC_W + (at % SRC_W + dx) % SRC_W];
        }
        if (same) return 1;
    }
    return 0;
}

static int foreign_patterns(const uint32_t *dst) {
    int count = 0;
    for (int at = 0; at < W * H; at++) count += !pattern_occurs(dst, at % W, at / W);
    return count;
}

static void the_first_call_wraps_and_follows_srand(void) {
    uint32_t first[W * H], second[W * H];
    srand(1);
    CHECK(wfc_generate(N, SRC_W, SRC_H, SRC, W, H, first) == 0);
    CHECK(foreign_patterns(first) == 0);
    CHECK(wfc_generate(N, SRC_W, SRC_H, SRC, W, H, second) == 0);
    CHECK(memcmp(first, second, sizeof first) != 0);
    srand(1);
    CHECK(wfc_generate(N, SRC_W, SRC_H, SRC, W, H, second) == 0);
    CHECK(memcmp(first, second, sizeof first) == 0);
}

static void options_take_effect(void) {
    uint32_t plain[W * H], other[W * H];
    WfclabOptions options = WFCLAB_OPTIONS_INIT;
    CHECK(wfclab_generate(N, SRC_W, SRC_H, SRC, W, H, plain, NULL) == WFCLAB_OK);
    memcpy(other, SRC, sizeof SRC); /* The output may replace the input. */
    CHECK(wfclab_generate(N, SRC_W, SRC_H, other, W, H, other, &options) == WFCLAB_OK);
    CHECK(memcmp(plain, other, sizeof plain) == 0);
    options.symmetry = 8;
    CHECK(wfclab_generate(N, SRC_W, SRC_H, SRC, W, H, other, &options) == WFCLAB_OK);
    CHECK(foreign_patterns(other) > 0);

    const uint32_t distinct[9] = {1, 2, 3, 4, 5, 6, 7, 8, 9};
    options.symmetry = 1;
    options.wrap_input = options.wrap_output = 0;
    CHECK(wfclab_generate(2, 3, 3, distinct, 3, 3, other, &options) == WFCLAB_OK);
    CHECK(memcmp(distinct, other, sizeof distinct) == 0);
    CHECK(wfclab_generate(2, 3, 3, distinct, 4, 4, other, &options) == WFCLAB_UNSATISFIABLE);
}

static void failures_leave_the_output_alone(void) {
    uint32_t dst[W * H] = {7};
    const uint32_t chessboard[4] = {A, B, B, A};
    CHECK(wfc_generate(2, 2, 2, chessboard, 5, 5, dst) == WFCLAB_UNSATISFIABLE);
    CHECK(wfc_generate(N, SRC_W, SRC_H, NULL, W, H, dst) == WFCLAB_BAD_ARGUMENT);
    CHECK(strstr(wfclab_last_error(), "src") != NULL);
    CHECK(wfc_generate(N, SRC_W, SRC_H, SRC, W, H, NULL) == WFCLAB_BAD_ARGUMENT);

    const int bad[] = {0, -1, INT_MIN, INT_MAX};
    for (int i = 0; i < 4; i++) {
        CHECK(wfc_generate(bad[i], SRC_W, SRC_H, SRC, W, H, dst) == WFCLAB_BAD_ARGUMENT);
        CHECK(wfc_generate(N, bad[i], SRC_H, SRC, W, H, dst) == WFCLAB_BAD_ARGUMENT);
        CHECK(wfc_generate(N, SRC_W, bad[i], SRC, W, H, dst) == WFCLAB_BAD_ARGUMENT);
        CHECK(wfc_generate(N, SRC_W, SRC_H, SRC, bad[i], H, dst) == WFCLAB_BAD_ARGUMENT);
        CHECK(wfc_generate(N, SRC_W, SRC_H, SRC, W, bad[i], dst) == WFCLAB_BAD_ARGUMENT);
    }
    CHECK(wfc_generate(N, SRC_W, SRC_H, SRC, 100000, 100000, dst) == WFCLAB_BAD_ARGUMENT);

    const WfclabOptions good = WFCLAB_OPTIONS_INIT;
    WfclabOptions wrong[6] = {good, good, good, good, good, good};
    wrong[0].size = 0;
    wrong[1].symmetry = 0;
    wrong[2].symmetry = 9;
    wrong[3].threads = -1;
    wrong[4].threads = INT_MAX;
    wrong[5].reserved = 1;
    for (int i = 0; i < 6; i++) {
        CHECK(wfclab_generate(N, SRC_W, SRC_H, SRC, W, H, dst, &wrong[i]) == WFCLAB_BAD_ARGUMENT);
    }
    for (int at = 0; at < W * H; at++) CHECK(dst[at] == (at == 0 ? 7u : 0u));

    CHECK(wfc_generate(2, 2, 2, chessboard, 4, 4, dst) == WFCLAB_OK);
    CHECK(wfclab_last_error()[0] == '\0');
}

int main(void) {
    the_first_call_wraps_and_follows_srand();
    options_take_effect();
    failures_leave_the_output_alone();
    puts("C caller: ok");
    return 0;
}
