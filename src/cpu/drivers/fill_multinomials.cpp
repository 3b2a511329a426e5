// Multinomial vectors that each have trials and weights of their own. Each lane makes one vector.
#include "cpu/kernels/table.hpp"
#include "distributions/multinomial_cells.hpp"
#include "distributions/names.hpp"
#include "processor/float_mode.hpp"

#include <lanerng/detail/sequence/each.hpp>
#include <lanerng/distributions/multinomial.hpp>

#include <algorithm>

namespace lanerng::detail {

void fill_multinomials(Piece& piece, const NextMultinomial& next, std::size_t length,
                       OutputType type, void* out, std::size_t count) {
    const Kernels& kernels = kernels_for(Isa::automatic);
    const StandardFloatMode mode;
    if (is_small(type)) {
        throw std::invalid_argument("multinomial: vectors that each have their own parameters need "
                                    "integers of 64 or 32 bits");
    }
    if (piece.cursor.left < LongCount{count} * length) {
        throw_exhausted(piece);
    }
    Piece moved = piece;
    const Target target{draws_of(piece.origin.kind), type};
    const Uniform standard;
    const std::size_t size = length * pack_multiple;
    double trials[pack_multiple] = {};
    std::vector<double> weights(length);
    std::vector<double> cells(size);
    std::vector<double> across(size, 0.5);
    std::vector<double> work(size); // The draws in their order, and then the counts.
    for (std::size_t done = 0; done < count; done += pack_multiple) {
        const std::size_t part = std::min(pack_multiple, count - done);
        fill(moved, Request::of(standard, OutputType::float64), work.data(), part * length, {});
        for (std::size_t v = 0; v < part; ++v) {
            try {
                trials[v] = next(weights);
                const double rarest =
                    write_multinomial_cells(trials[v], weights, &cells[v], pack_multiple);
                if (const Fault bad = Spec<Multinomial>::check_total(
                        "trials", {.most = static_cast<u64>(trials[v]), .rarest = rarest},
                        target)) {
                    throw_fault(Spec<Multinomial>::name, bad, type);
                }
            } catch (const std::invalid_argument& error) {
                throw_for_element(done + v, error);
            }
            for (std::size_t j = 0; j < length; ++j) {
                across[j * pack_multiple + v] = work[v * length + j];
            }
        }
        kernels.multinomials(part, length, trials, cells.data(), across.data(),
                             refines(target.draws), work.data());
        for (std::size_t v = 0, at = done * length; v < part; ++v) {
            for (std::size_t j = 0; j < length; ++j, ++at) {
                const auto value = static_cast<i64>(work[j * pack_multiple + v]);
                if (is_narrow(type)) {
                    static_cast<u32*>(out)[at] = static_cast<u32>(value);
                } else {
                    static_cast<i64*>(out)[at] = value;
                }
            }
        }
    }
    piece = moved;
}

} // namespace lanerng::detail
