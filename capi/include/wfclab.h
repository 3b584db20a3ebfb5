/* The C library of wfclab, a Wave Function Collapse solver. Link with -lwfclab_c.
 *
 * Make a model with wfclab_open, wfclab_learn or wfclab_state, and any number of maps from it with
 * wfclab_solve. A recipe holds the flags of wfclab generate, one to a line, or is the text of a Tiled
 * map that was made with them. Null is a recipe with no flags. Its paths lead from the input's folder.
 * Texts are UTF-8, and end in a zero.
 *
 * A call that returns int returns WFCLAB_OK or a negative code, and wfclab_last_error says why. After
 * a failure the handle that it was to give is null, and a buffer is as it was.
 *
 * The caller frees each model, map and watch with wfclab_free, in any order, and frees nothing else.
 * The library keeps no pointer to the caller's memory once a call returns. */

#ifndef WFCLAB_H
#define WFCLAB_H

/* Generated from src/: cargo run -p wfclab-c --example header > capi/include/wfclab.h */

#include <stddef.h>
#include <stdint.h>

/** The initial value of a WfclabOptions: seed 0, and otherwise what wfc_generate does. */
#define WFCLAB_OPTIONS_INIT { sizeof(WfclabOptions), 1, 0, 1, 1, 1, 0 }

/**
 * The call did its work. Any output has passed the checker.
 */
#define WFCLAB_OK 0

/**
 * The search gave up. Another seed may succeed.
 */
#define WFCLAB_GAVE_UP -1

/**
 * An argument is null, out of range or over a limit; or an input or a recipe is wrong.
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
 * wfclab_cancel stopped the solve.
 */
#define WFCLAB_CANCELLED -5

/**
 * A file cannot be found, read or written.
 */
#define WFCLAB_FILE_ERROR -6

/**
 * A finished map. It never changes, so threads may share it, and it may outlive its model.
 */
typedef struct WfclabMap WfclabMap;

/**
 * Rules, and what their tiles look like. Any number of threads may solve with one at once.
 */
typedef struct WfclabModel WfclabModel;

/**
 * Lets other threads follow one solve, and cancel it.
 */
typedef struct WfclabWatch WfclabWatch;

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

/**
 * A file in memory.
 */
typedef struct WfclabFile {
  /**
   * The path that the other files know it by.
   */
  const char *path;
  /**
   * Its contents.
   */
  const uint8_t *bytes;
  /**
   * How many bytes those are.
   */
  size_t length;
} WfclabFile;

/**
 * A tile for wfclab_state.
 */
typedef struct WfclabTile {
  /**
   * Any number that no other tile has.
   */
  uint32_t number;
  /**
   * How likely it is to be chosen, beside the others. It is above 0.
   */
  double weight;
} WfclabTile;

/**
 * Two tiles that may be neighbours.
 */
typedef struct WfclabPair {
  /**
   * The number of one.
   */
  uint32_t first;
  /**
   * Where the other lies: 0 is to its right, 1 below it, and 2 over it, which makes the rules 3D.
   */
  uint32_t axis;
  /**
   * The number of the other.
   */
  uint32_t second;
} WfclabPair;

/**
 * A tile that a map must hold. Places are counted from 0.
 */
typedef struct WfclabPin {
  /**
   * The column.
   */
  uint32_t x;
  /**
   * The row, from the top.
   */
  uint32_t y;
  /**
   * The height, which is 0 in a flat map.
   */
  uint32_t z;
  /**
   * The layer of tiles. The cell's other layers stay free.
   */
  uint32_t layer;
  /**
   * The tile, as wfclab_tiles gives it.
   */
  uint32_t number;
} WfclabPin;

/**
 * The size of a map.
 */
typedef struct WfclabShape {
  /**
   * Its columns.
   */
  uint32_t width;
  /**
   * Its rows.
   */
  uint32_t height;
  /**
   * Its cells along z, which is 1 for a flat map.
   */
  uint32_t depth;
  /**
   * How many tiles lie in each cell, as the layers of a Tiled map do.
   */
  uint32_t layers;
  /**
   * The width of its picture in pixels, or 0 if that is too large to draw.
   */
  uint32_t picture_width;
  /**
   * The height of its picture.
   */
  uint32_t picture_height;
} WfclabShape;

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
 * library's, and lasts until the thread's next call that returns a code.
 */
const char *wfclab_last_error(void);

/**
 * Opens a built-in sample, or any file or folder that wfclab generate takes, and learns its rules.
 *
 * If file_count is not 0, those files are copied and stand in for the disk. path then names one of
 * them, or a folder of tiles among them.
 *
 * # Safety
 *
 * files has file_count items.
 */
int wfclab_open(const char *path,
                const struct WfclabFile *files,
                size_t file_count,
                const char *recipe,
                struct WfclabModel **model);

/**
 * Learns rules from a level of the caller's own tile numbers. depth is 1 for a flat level.
 *
 * tiles holds one or more layers, one after another. Each has width * height * depth numbers, row by
 * row and from the lowest z.
 *
 * # Safety
 *
 * tiles has length items.
 */
int wfclab_learn(uint32_t width,
                 uint32_t height,
                 uint32_t depth,
                 const uint32_t *tiles,
                 size_t length,
                 const char *recipe,
                 struct WfclabModel **model);

/**
 * Makes rules of some tiles and the pairs of them that may be neighbours.
 *
 * # Safety
 *
 * tiles has tile_count items, and pairs has pair_count.
 */
int wfclab_state(const struct WfclabTile *tiles,
                 size_t tile_count,
                 const struct WfclabPair *pairs,
                 size_t pair_count,
                 const char *recipe,
                 struct WfclabModel **model);

/**
 * What looked wrong in a model's input, a line each. It is empty if nothing did, or if model is null.
 *
 * # Safety
 *
 * The text is the model's, and lasts until that is freed.
 */
const char *wfclab_warnings(const struct WfclabModel *model);

/**
 * The name of the tile that wfclab_tiles gives as number, or null if there is none. Use it to tell
 * the tiles of a tile set, which are numbered from 0.
 *
 * # Safety
 *
 * The text is the model's, and lasts until that is freed.
 */
const char *wfclab_name(const struct WfclabModel *model, uint32_t number);

/**
 * Makes the map that seed names, and waits for it.
 *
 * recipe is laid over the one that the model was made with. It may not change how the input is read,
 * and --threads and --strategy stay as they were. With --at=X,Y the map is a window of an endless world.
 *
 * from is null, or a map of this model to edit. All of it stays, but for the pins and for the box of
 * --redo=X,Y,WxH. --widen=auto lets the cells around those give way. watch may be null too.
 *
 * # Safety
 *
 * pins has pin_count items.
 */
int wfclab_solve(const struct WfclabModel *model,
                 const char *recipe,
                 uint64_t seed,
                 const struct WfclabMap *from,
                 const struct WfclabPin *pins,
                 size_t pin_count,
                 const struct WfclabWatch *watch,
                 struct WfclabMap **map);

/**
 * Tells the size of a map.
 *
 * # Safety
 *
 * shape has room for one.
 */
int wfclab_shape(const struct WfclabMap *map, struct WfclabShape *shape);

/**
 * Copies one layer of a map, row by row and from the lowest z. length is width * height * depth.
 *
 * The numbers are the input's own: those given to wfclab_learn or wfclab_state, those in a CSV, a
 * Tiled map's gids, the codes of a text level's characters, or the four bytes of a picture's colour
 * in the order red, green, blue and alpha. Tiles that have only names are numbered from 0.
 * The layers of --objects follow the tile layers, and hold 1 where a rectangle covers the cell.
 *
 * # Safety
 *
 * tiles has room for length items.
 */
int wfclab_tiles(const struct WfclabMap *map, uint32_t layer, uint32_t *tiles, size_t length);

/**
 * Draws a map, row by row, as red, green, blue and alpha. length is 4 * picture_width * picture_height.
 *
 * # Safety
 *
 * bytes has room for length items.
 */
int wfclab_pixels(const struct WfclabMap *map,
                  uint8_t *bytes,
                  size_t length);

/**
 * Writes a map as the extension of path says: .png, .txt, .csv, .tmx, .tmj or .vox. It replaces a file
 * that is there, unless it fails.
 *
 * # Safety
 *
 * path ends in a zero.
 */
int wfclab_save(const struct WfclabMap *map,
                const char *path);

/**
 * A new watch, to pass to wfclab_solve.
 */
struct WfclabWatch *wfclab_watch(void);

/**
 * About the share of the cells that are decided, from 0 to 1. It falls when the search starts again.
 *
 * # Safety
 *
 * watch is not yet freed. For null, the answer is 0.
 */
double wfclab_progress(const struct WfclabWatch *watch);

/**
 * Stops the solve that has this watch, and any later one that gets it, with WFCLAB_CANCELLED.
 *
 * # Safety
 *
 * watch is not yet freed.
 */
int wfclab_cancel(const struct WfclabWatch *watch);

/**
 * Frees a model, a map or a watch. It does nothing for null.
 *
 * # Safety
 *
 * The handle came from this library, is freed once, and is in use by no call on any thread.
 */
void wfclab_free(void *handle);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* WFCLAB_H */
