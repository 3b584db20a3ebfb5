// Calls the library from C++, on several threads at once.
#include <cstdint>
#include <future>
#include <iostream>
#include <stdexcept>
#include <vector>

#include "wfclab.h"

namespace {

std::vector<std::uint32_t> generate(std::uint64_t seed, int threads) {
    const std::vector<std::uint32_t> src{0, 0, 0, 0, 0, 1, 1, 1, 0, 1, 2, 1, 0, 1, 1, 1};
    const int side = 320;  // Large enough to be solved by regions.
    std::vector<std::uint32_t> dst(side * side);
    WfclabOptions options = WFCLAB_OPTIONS_INIT;
    options.seed = seed;
    options.threads = threads;
    if (wfclab_generate(2, 4, 4, src.data(), side, side, dst.data(), &options) != WFCLAB_OK) {
        throw std::runtime_error(wfclab_last_error());
    }
    return dst;
}

}  // namespace

int main() {
    auto three_threads = std::async(std::launch::async, generate, 7, 3);
    auto every_core = std::async(std::launch::async, generate, 7, 0);
    const auto expected = generate(7, 1);
    if (three_threads.get() != expected || every_core.get() != expected) {
        std::cerr << "the output depends on the thread count\n";
        return 1;
    }
    if (generate(8, 1) == expected) {
        std::cerr << "the output ignores the seed\n";
        return 1;
    }
    std::cout << "C++ caller: ok\n";
}
