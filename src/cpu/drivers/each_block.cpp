#include "each_block.hpp"

#include "attempts.hpp"
#include "distributions/narrowing.hpp"

#include <algorithm>
#include <cstring>

namespace lanerng::detail {
namespace {

bool is_formula(const Shape& shape) {
    return shape.takes == 1 && !shape.rejects && shape.is_rising && shape.input != Input::digit;
}

} // namespace

void throw_for_element(std::size_t index, const std::invalid_argument& error) {
    throw BadElement(index, error.what());
}

EachBlock::EachBlock(const EachFill& fill, DrawTraits draws)
    : fill_(fill), one_(all_distributions()[fill.distribution]),
      target_{draws, before_narrowing({fill.distribution, fill.type, nullptr}).type},
      columns_(one_.columns()) {}

void EachBlock::fetch(std::size_t first, std::size_t count) {
    first_ = first;
    count_ = count;
    fill_.parameters.fetch(fill_.parameters.context, first, count, block_);
    sort_.count = 0;
    // Whether a value fits a small type depends on its own parameters, unless it is 0 or 1.
    if (const auto sort = kernels().distributions[fill_.distribution]->sort;
        sort != nullptr && count >= fewest_for_lanes &&
        (!is_small(fill_.type) || fill_.distribution == Catalogue::index_of<Bernoulli>())) {
        pad_at(count);
        sort(parameters(), target_, count, sort_);
    }
}

void EachBlock::pad_at(std::size_t end) {
    for (std::size_t k = 0; k < columns_; ++k) {
        const double last = block_.column[k][end - 1];
        std::fill_n(block_.column[k] + end, pack_multiple, last);
    }
}

Rows EachBlock::gather(Listed list) {
    for (std::size_t k = 0; k < columns_; ++k) {
        const double* const from = block_.column[k];
        for (std::size_t i = 0; i < list.size(); ++i) {
            listed_[k][i] = from[list[i]];
        }
        std::fill_n(listed_[k] + list.size(), constant_stride - most_derived,
                    double{from[list[0]]});
    }
    return {listed_[0], constant_stride};
}

Rows EachBlock::derive(const LaneMethod& method, Rows parameters, std::size_t count,
                       std::size_t at) {
    method.derive(parameters, target_, count, constants_.cells + at);
    return constants_.rows().from(at);
}

void EachBlock::attempt(const LaneMethod& method, const Listed* list, const void* inputs, void* out,
                        u32* accepted) {
    const std::size_t count = list != nullptr ? list->size() : count_;
    for (std::size_t first = 0; first < count; first += most_derived) {
        const std::size_t some = smaller(most_derived, count - first);
        const Rows own =
            list != nullptr ? gather(list->subspan(first, some)) : parameters().from(first);
        method.run(method.shape.rejects ? derive(method, own, some) : own, target_,
                   static_cast<const char*>(inputs) + first * method.attempt_bytes(), some,
                   static_cast<char*>(out) + first * method.value_size,
                   accepted == nullptr ? nullptr : accepted + first / 32);
    }
}

void EachBlock::store(const void* made, std::size_t size, std::size_t first,
                      std::size_t count) const {
    if (is_small(fill_.type)) {
        kernels().narrow({fill_.type, 0, 0}, made, count, place(first));
    } else if (size == size_of(fill_.type)) {
        std::memcpy(place(first), made, count * size);
    } else {
        with_value_types(size, fill_.type, [&]<class Made, class T>(Made /*zero*/, T /*zero*/) {
            std::transform(static_cast<const Made*>(made), static_cast<const Made*>(made) + count,
                           reinterpret_cast<T*>(place(first)),
                           [](Made x) { return static_cast<T>(x); });
        });
    }
}

void EachBlock::store(const void* made, std::size_t size, Listed list) const {
    const auto scatter = [&, out = place(0)]<class Made, class T>(Made /*zero*/, T /*zero*/) {
        for (std::size_t i = 0; i < list.size(); ++i) {
            const auto value =
                static_cast<T>(sampler_at<Made>(static_cast<const char*>(made) + i * sizeof(Made)));
            std::memcpy(out + list[i] * sizeof value, &value, sizeof value);
        }
    };
    is_small(fill_.type) ? scatter(u32{}, std::uint8_t{})
                         : with_value_types(size, fill_.type, scatter);
}

template <class Make> bool EachBlock::make_one(std::size_t i, Make make) {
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
        if (!make(one_.request(target_.type),
                  is_small(fill_.type) ? static_cast<void*>(&wide) : place(i))) {
            return false;
        }
        if (is_small(fill_.type)) {
            kernels().narrow(Narrowing::of(one_.request(fill_.type)), &wide, 1, place(i));
        }
    } catch (const std::invalid_argument& error) {
        throw_for_element(first_ + i, error);
    }
    return true;
}

bool EachBlock::draw(Cursor& cursor, std::size_t i) {
    return make_one(
        i, [&](Request request, void* out) { return kernels().draw(cursor, request, out); });
}

void EachBlock::check() {
    for (std::size_t i = sort_.end_of(LaneSort::none, 0); i < count_;
         i = sort_.end_of(LaneSort::none, i + 1)) {
        make_one(i, [&](Request request, void* /*out*/) {
            static_cast<void>(kernels().plan(request, target_.draws));
            return true;
        });
    }
}

void EachBlock::invert(const double* u) {
    std::uint16_t lists[LaneSort::most + 1][ParameterBlock::capacity];
    std::size_t sizes[LaneSort::most + 1] = {};
    const bool are_alike =
        sort_.count == 1 && is_formula(sort_.methods[0]->shape) && sort_.end_of(0, 0) >= count_;
    for (std::size_t i = 0; i < count_ && !are_alike; ++i) {
        std::size_t m = sort_.method_of(i);
        m = m != LaneSort::none && is_formula(sort_.methods[m]->shape) ? m : LaneSort::none;
        lists[m][sizes[m]++] = static_cast<std::uint16_t>(i);
    }
    Tile tile;
    auto* const cells = tile.as<double>();
    for (std::size_t m = 0; m < sort_.count; ++m) {
        const LaneMethod& method = *sort_.methods[m];
        const Listed list(lists[m], sizes[m]);
        const std::size_t count = are_alike ? count_ : list.size();
        for (std::size_t i = 0; i < count; ++i) {
            cells[i] = u[are_alike ? i : list[i]];
        }
        pad(cells + count, pack_multiple);
        if (sort_.has_standard()) {
            const Plan plan = kernels().plan(standard(), target_.draws);
            if (!is_formula(plan.shape)) {
                throw std::invalid_argument("normal: its method must be inversion here");
            }
            plan.run_in_place(cells, count);
        }
        attempt(method, are_alike ? nullptr : &list, cells, cells, nullptr);
        are_alike ? store(cells, method.value_size, 0, count)
                  : store(cells, method.value_size, list);
    }
    for (const std::size_t i : Listed(lists[LaneSort::none], sizes[LaneSort::none])) {
        make_one(i, [&](Request request, void* out) {
            const Plan plan = kernels().plan(request, target_.draws);
            if (!is_formula(plan.shape)) {
                throw std::invalid_argument(
                    one_.info().name +
                    std::string(": its quantiles need a table, so by inversion "
                                "its parameters must be the same for every value"));
            }
            pad(cells, pack_multiple);
            cells[0] = u[i];
            if (plan.shape.input == Input::uniform32) {
                kernels().narrow_uniforms(cells, 1, tile.as<float>());
            }
            plan.run_in_place(cells, 1);
            std::memcpy(out, cells, plan.value_size);
            return true;
        });
    }
}

} // namespace lanerng::detail
