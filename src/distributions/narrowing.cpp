// Which distributions fit the small types, and the bounds that their values keep there.
#include "narrowing.hpp"

#include "names.hpp"
#include "processor/float_mode.hpp"

#include <lanerng/catalogue.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>

namespace lanerng::detail {
namespace {

using OneLane = Scalar<double, struct NarrowingTag>;

template <class D> Range range_of(const D& d) {
    if constexpr (requires { Spec<D>::template range<OneLane>(d); }) {
        return Spec<D>::template range<OneLane>(d);
    } else {
        return {};
    }
}

struct Described {
    const char* name;
    Range range;
};

template <class... Ds> Described describe(TypeList<Ds...> /*list*/, Request request) {
    static constexpr std::array<Described (*)(const void*), sizeof...(Ds)> each{[](const void* d) {
        const auto& own = *static_cast<const Ds*>(d);
        return Described{name_in_messages(own), range_of(own)};
    }...};
    return each.at(request.index)(request.distribution);
}

/// The greatest value of that real type that is not above x.
float round_down(double x, OutputType type) {
    const bool is_half = type == OutputType::float16;
    const int binade = std::max(x == 0 ? -200 : std::ilogb(x), is_half ? -14 : -126);
    const double step = std::ldexp(1.0, binade - (is_half ? 10 : 7));
    return static_cast<float>(std::floor(x / step) * step);
}

} // namespace

Narrowing Narrowing::of(Request request) {
    const StandardFloatMode mode;
    const OutputType type = request.type;
    const Described described = describe(Catalogue{}, request);
    const Range& range = described.range;
    const double most = type == OutputType::boolean   ? 1
                        : type == OutputType::uint8   ? 255
                        : type == OutputType::float16 ? 65504
                                                      : 0x1.fep127;
    const Limits held{is_real(type) ? -most : 0, most};
    const auto refusal = [&](const std::string& cause) {
        return std::invalid_argument(described.name + (": " + cause));
    };
    for (const double end : {range.reach.most, range.reach.least}) {
        if (type != OutputType::bfloat16 && !held.has(end)) {
            throw refusal((is_finite(end) ? "its values could reach " + to_text(end)
                                          : std::string("we know no bound on its values")) +
                          ", so they might not fit " + name_of(type));
        }
    }
    if (!is_real(type)) {
        return {type, 0, 0};
    }
    const Limits bounds = range.bounds.least == range.bounds.most ? held : range.bounds;
    const Narrowing last{type, -round_down(-std::clamp(bounds.least, -most, most), type),
                         round_down(std::clamp(bounds.most, -most, most), type),
                         range.reach.least >= 0 && !range.underflows ? u32{INT32_MAX} : 0};
    if (last.most < last.least || (last.lift != 0 && last.most == 0)) {
        throw refusal(std::string("no ") + name_of(type) + " lies between its bounds");
    }
    return last;
}

} // namespace lanerng::detail
