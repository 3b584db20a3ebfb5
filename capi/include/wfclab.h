/* The C library of wfclab, a Wave Function Collapse solver. Link with -lwfclab_c. */

#ifndef WFCLAB_H
#define WFCLAB_H

/* Generated from src/lib.rs: cargo run -p wfclab-c --example header > capi/include/wfclab.h */

#include <stdint.h>

/** The initial value of a WfclabOptions: seed 0, and otherwise what wfc_generate does. */
#define WFCLAB_OPTIONS_INIT { sizeof(WfclabOptions), 1, 0, 1, 1, 1, 0 }

/**
 * The output is filled, and has passed the checker.
 */
#define WFCLAB_OK 0

/**
 * The search gave up. Another seed may succeed.
 */
#define WFCLAB_GAVE_UP -1

/**
 * An argument is null, out of range or over a limit.
 */
#define WFCLAB_BAD_ARGUMENT -2

/**
 * No output of this size exists, for any seed.
 */
#define WFCLAB_UNSATISFIABLE -3

/**
 * A fault in the library, or the system refused it threads.
 */
#define WFCLAB_INTERNAL_ERROR -4

/**
 * The settings of wfclab_generate. Start from WFCLAB_OPTIONS_INIT.
 */
typedef struct WfclabOptions {
  /**
   * sizeof(WfclabOptions), by which a later library knows which fields the caller has.
   */
  uint32_t size;
  /**
   * How many of each pattern's turned and mirrored variants are used, from 1 to 8.
   */
  int symmetry;
  /**
   * Names the output, within one version of the library and at any thread count.
   */
  uint64_t seed;
  /**
   * Not 0: patterns wrap around the input's edges.
   */
  int wrap_input;
  /**
   * Not 0: the output wraps, so that it tiles.
   */
  int wrap_output;
  /**
   * The number of threads, or 0 for one per core. Large outputs gain from them.
   */
  int threads;
  /**
   * Must be 0.
   */
  int reserved;
} WfclabOptions;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Fills dst with a picture whose n by n patterns all occur in src. Both pictures wrap, and no
 * turned variants are added. The seed comes from rand(), so srand() makes a run repeatable.
 *
 * Returns WFCLAB_OK, which is 0, or a negative code and leaves dst as it was.
 *
 * # Safety
 *
 * src holds srcW * srcH pixels and dst has room for dstW * dstH, row by row.
 */
int wfc_generate(int n, int srcW, int srcH, const uint32_t *src, int dstW, int dstH, uint32_t *dst);

/**
 * As wfc_generate, with options. Null stands for WFCLAB_OPTIONS_INIT.
 *
 * # Safety
 *
 * src holds src_width * src_height pixels and dst has room for dst_width * dst_height, row by
 * row; they may overlap. options is null or points to as many bytes as its size says.
 */
int wfclab_generate(int n,
                    int src_width,
                    int src_height,
                    const uint32_t *src,
                    int dst_width,
                    int dst_height,
                    uint32_t *dst,
                    const struct WfclabOptions *options);

/**
 * Why this thread's last call failed, in UTF-8; empty after a success. The text is the
 * library's, and lasts until the thread next generates.
 */
const char *wfclab_last_error(void);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* WFCLAB_H */
