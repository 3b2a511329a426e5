// fill_each. A block of values goes to a kernel if one will take it, and otherwise to the scalar
// loop.
#include "cpu/drivers/each_block.hpp"
#include "steps.hpp"

namespace lanerng::detail {
namespace {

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

void make_each(Piece& piece, const EachFill& fill) {
    const Kernels& kernels = fill.kernels;
    const std::size_t count = fill.count;
    EachBlock block(kernels, fill.distribution, fill.type, fill.parameters, fill.out);
    const auto kernel = kernels.each->run[fill.distribution][is_narrow(block.wide_type()) ? 1 : 0];
    Driver driver{kernels, fill.options.isa, piece.cursor};
    for (std::size_t done = 0; done < count; done += ParameterBlock::capacity) {
        const std::size_t part = smaller(ParameterBlock::capacity, count - done);
        block.fetch(done, part);
        if (kernel != nullptr && block.suits_kernels()) {
            const Cursor before = driver.cursor;
            EachJob job = block.job(kernels.of(before.engine.kind).draws);
            job.driver = &driver;
            job.fill = Driver::fill;
            job.take = Driver::take;
            if (kernel(job)) {
                block.store();
                continue;
            }
            driver.cursor = before;
        }
        for (std::size_t i = 0; i < part; ++i) {
            if (!block.draw(driver.cursor, i)) {
                throw_exhausted(piece);
            }
        }
    }
    piece.cursor = driver.cursor;
}

} // namespace lanerng::detail
