#include "harness.hpp"

#define DSFMT_MEXP 19937
#include <dSFMT.h>

namespace bench {
namespace {

const Suite suite([] {
    const auto state = std::make_shared<dsfmt_t>();
    dsfmt_init_gen_rand(state.get(), 1);
    add<double>("dsfmt19937/uniform", "dsfmt", only_headline, [state](std::span<double> out) {
        dsfmt_fill_array_open_open(state.get(), out.data(), static_cast<int>(out.size()));
    });
});

} // namespace
} // namespace bench
