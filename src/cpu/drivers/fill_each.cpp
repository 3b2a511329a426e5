// fill_each. A block of values goes to a kernel if one will take it, and otherwise to the scalar
// loop.
#include "core/float_mode.hpp"
#include "core/names.hpp"
#include "core/narrowing.hpp"
#include "cpu/kernels/each/job.hpp"

#include <algorithm>
#include <cstring>

namespace lanerng::detail {
namespace {

/// Below this many values, the scalar loop is quicker.
constexpr std::size_t fewest_for_kernel = 8;

struct Driver {
    const Kernels& kernels;
    Isa isa;
    Cursor cursor;

    static bool fill(void* erased, const Request& request, void* out, std::size_t count) {
        Driver& self = *static_cast<Driver*>(erased);
        return try_fill(self.cursor, self.cursor.engine.ref(), request, out, count, {1, self.isa});
    }

    static bool take(void* erased, void* tile, std::size_t count, Input input) {
        Driver& self = *static_cast<Driver*>(erased);
        if (!self.cursor.left.take(count * self.cursor.engine.draws_for(input))) {
            return false;
        }
        self.cursor.pair.kind = PairKind::none;
        self.kernels.source(self.cursor.engine.ref(), input).fill(tile, count);
        return true;
    }
};

} // namespace

void throw_for_element(std::size_t index, const std::invalid_argument& error) {
    throw std::invalid_argument("element " + std::to_string(index) + ": " + error.what());
}

void fill_each(Piece& piece, u32 distribution, OutputType type, ParameterSource source, void* out,
               std::size_t count, Isa isa) {
    const Kernels& kernels = kernels_for(isa);
    const StandardFloatMode mode;
    const DistributionInfo& info = all_distributions()[distribution];
    const auto columns = static_cast<std::size_t>(
        std::ranges::count(info.parameters, nullptr, &ParameterInfo::replaces));
    const OutputType wide = before_narrowing({distribution, type, nullptr}).type;
    // Whether a value fits a small type depends on its own parameters, unless it is 0 or 1.
    const auto kernel = is_small(type) && distribution != Catalogue::index_of<Bernoulli>()
                            ? nullptr
                            : kernels.each->run[distribution][is_narrow(wide) ? 1 : 0];
    const std::size_t size = size_of(type);
    Driver driver{kernels, isa, piece.cursor};
    ParameterBlock block;
    alignas(64) Column values;
    for (std::size_t done = 0; done < count; done += ParameterBlock::capacity) {
        const std::size_t part = std::min(ParameterBlock::capacity, count - done);
        char* const place = static_cast<char*>(out) + done * size;
        source.fetch(source.context, done, part, block);
        if (kernel != nullptr && part >= fewest_for_kernel) {
            for (std::size_t k = 0; k < columns; ++k) {
                std::fill_n(block.column[k] + part, pack_multiple, block.column[k][part - 1]);
            }
            const Cursor before = driver.cursor;
            const Target target{kernels.of(before.engine.kind).draws, wide};
            if (kernel({block, part, target, values, &driver, Driver::fill, Driver::take})) {
                is_small(type) ? kernels.narrow({type, 0, 0}, values, part, place)
                               : static_cast<void>(std::memcpy(place, values, part * size));
                continue;
            }
            driver.cursor = before;
        }
        RuntimeDistribution one(info);
        for (std::size_t i = 0; i < part; ++i) {
            for (std::size_t k = 0; k < columns; ++k) {
                const ParameterInfo& parameter = info.parameters[k];
                if (parameter.type == ParameterInfo::Type::real) {
                    one.set(parameter, block.column[k][i]);
                } else {
                    one.set(parameter, bit_cast<i64>(block.column[k][i]));
                }
            }
            try {
                void* const value = place + i * size;
                if (!kernels.draw(driver.cursor, one.request(wide),
                                  is_small(type) ? values : value)) {
                    throw_exhausted(piece);
                }
                if (is_small(type)) {
                    kernels.narrow(Narrowing::of(one.request(type)), values, 1, value);
                }
            } catch (const std::invalid_argument& error) {
                throw_for_element(done + i, error);
            }
        }
    }
    piece.cursor = driver.cursor;
}

} // namespace lanerng::detail
