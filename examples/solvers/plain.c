/* A plain Wave Function Collapse solver for `wfclab bench --solver`: docs/your-own-strategy.md.
 *
 *   cc -O2 -o plain examples/solvers/plain.c && wfclab bench --solver plain=./plain
 */
#define _POSIX_C_SOURCE 200809L
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static int P, cells, size[3], wrap[3], *stack;
static long *weight;
static char *fits, *start, *wave, *waiting; /* fits[axis][a][b]; the others are per cell */

static long number(void) { long n; if (scanf("%*[^0-9]%ld", &n) != 1) exit(1); return n; }
static void *fresh(void *old, size_t bytes) { free(old); old = calloc(bytes, 1); if (!old) exit(1); return old; }
static void read_set(char *flags) { for (long n = number(); n > 0; n--) flags[number()] = 1; }

static void read_problem(void) {
  P = number();
  number(); /* the axes: 2, since we do not declare 3d */
  int sets = number();
  for (int i = 0; i < 3; i++) size[i] = number();
  for (int i = 0; i < 3; i++) wrap[i] = number();
  cells = size[0] * size[1];
  weight = fresh(weight, P * sizeof *weight), fits = fresh(fits, 2ul * P * P);
  start = fresh(start, (size_t)cells * P), wave = fresh(wave, (size_t)cells * P);
  stack = fresh(stack, cells * sizeof *stack), waiting = fresh(waiting, cells);
  for (int p = 0; p < P; p++) weight[p] = number();
  for (size_t row = 0; row < 2ul * P; row++) read_set(fits + row * P);
  char *set = fresh(NULL, (size_t)sets * P);
  for (size_t s = 0; s < (size_t)sets; s++) read_set(set + s * P);
  for (size_t c = 0; c < (size_t)cells; c++) memcpy(start + c * P, set + number() * P, P);
  free(set);
}

/* Removes every pattern that has lost its support, from the `top` cells on the stack outward. */
static void propagate(int top) {
  while (top > 0) {
    int cell = stack[--top];
    waiting[cell] = 0;
    for (int side = 0; side < 4; side++) {
      int axis = side / 2, back = side % 2, at[2] = {cell % size[0], cell / size[0]};
      at[axis] += back ? -1 : 1;
      if (!wrap[axis] && (at[axis] < 0 || at[axis] == size[axis])) continue;
      at[axis] = (at[axis] + size[axis]) % size[axis];
      int other = at[1] * size[0] + at[0];
      const char *here = wave + (size_t)cell * P, *pairs = fits + (size_t)axis * P * P;
      char *there = wave + (size_t)other * P;
      for (int b = 0; b < P; b++) {
        int a = 0;
        while (there[b] && a < P && !(here[a] && pairs[back ? b * P + a : a * P + b])) a++;
        if (a < P) continue;
        there[b] = 0;
        if (!waiting[other]) waiting[other] = 1, stack[top++] = other;
      }
    }
  }
}

/* Decides the cell with the fewest patterns until none is open. Returns 0 at a contradiction. */
static int solve(void) {
  memcpy(wave, start, (size_t)cells * P);
  for (int c = 0; c < cells; c++) stack[c] = c, waiting[c] = 1;
  for (propagate(cells);; propagate(1)) {
    int fewest = P + 1;
    for (int c = 0; c < cells; c++) {
      int count = 0;
      for (int p = 0; p < P; p++) count += wave[(size_t)c * P + p];
      if (count == 0) return 0;
      if (count > 1 && count < fewest) fewest = count, stack[0] = c;
    }
    if (fewest > P) return 1;
    char *domain = wave + (size_t)stack[0] * P;
    double sum = 0;
    int chosen = 0;
    for (int p = 0; p < P; p++)
      if (domain[p] && (sum += weight[p]) * rand() / RAND_MAX <= weight[p]) chosen = p;
    memset(domain, 0, P), domain[chosen] = 1;
  }
}

int main(void) {
  char word[16];
  puts("wfclab-solver 1 wrap pins"), fflush(stdout);
  while (scanf("%15s", word) == 1) {
    if (strcmp(word, "problem") == 0) {
      read_problem();
      puts("ready"), fflush(stdout);
      continue;
    }
    long seed = number();
    struct timespec from, to;
    srand(seed), clock_gettime(CLOCK_MONOTONIC, &from);
    int solved = solve();
    clock_gettime(CLOCK_MONOTONIC, &to);
    long ns = (to.tv_sec - from.tv_sec) * 1000000000L + to.tv_nsec - from.tv_nsec;
    printf("%s %ld %ld", solved ? "solved" : "failed", seed, ns);
    for (size_t i = 0; solved && i < (size_t)cells * P; i++)
      if (wave[i]) printf(" %zu", i % P);
    puts(""), fflush(stdout);
  }
  return 0;
}
