#include "each_block.hpp"

#include "distributions/narrowing.hpp"

#include <algorithm>
#include <cstring>

namespace lanerng::detail {

void throw_for_element(std::size_t index, const std::invalid_argument& error) {
    throw std::invalid_argument("element " + std::to_string(index) + ": " + error.what());
}

EachBlock::EachBlock(const Kernels& kernels, u32 distribution, OutputType type,
                     ParameterSource source, void* out)
    : kernels_(kernels), one_(all_distributions()[distribution]), source_(source),
      out_(static_cast<char*>(out)),
      columns_(std::ranges::count(one_.info().parameters, nullptr, &ParameterInfo::replaces)),
      type_(type), wide_(before_narrowing({distribution, type, nullptr}).type) {}

void EachBlock::fetch(std::size_t first, std::size_t count) {
    first_ = first;
    count_ = count;
    source_.fetch(source_.context, first, count, block_);
    for (std::size_t k = 0; k < columns_ && suits_kernels(); ++k) {
        std::fill_n(block_.column[k] + count, pack_multiple, block_.column[k][count - 1]);
    }
}

bool EachBlock::suits_kernels() const {
    // Whether a value fits a small type depends on its own parameters, unless it is 0 or 1.
    return count_ >= fewest_for_kernel &&
           (!is_small(type_) || one_.info().index == Catalogue::index_of<Bernoulli>());
}

void EachBlock::store() const {
    if (is_small(type_)) {
        kernels_.narrow({type_, 0, 0}, values_, count_, place(0));
    } else {
        std::memcpy(place(0), values_, count_ * size_of(type_));
    }
}

bool EachBlock::draw(Cursor& cursor, std::size_t i) {
    for (std::size_t k = 0; k < columns_; ++k) {
        const ParameterInfo& parameter = one_.info().parameters[k];
        if (parameter.type == ParameterInfo::Type::real) {
            one_.set(parameter, block_.column[k][i]);
        } else {
            one_.set(parameter, bit_cast<i64>(block_.column[k][i]));
        }
    }
    try {
        u32 wide = 0;
        if (!kernels_.draw(cursor, one_.request(wide_),
                           is_small(type_) ? static_cast<void*>(&wide) : place(i))) {
            return false;
        }
        if (is_small(type_)) {
            kernels_.narrow(Narrowing::of(one_.request(type_)), &wide, 1, place(i));
        }
    } catch (const std::invalid_argument& error) {
        throw_for_element(first_ + i, error);
    }
    return true;
}

} // namespace lanerng::detail
