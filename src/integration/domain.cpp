#include "distributions/names.hpp"
#include "processor/float_mode.hpp"

#include <lanerng/integration/detail/evaluator.hpp>

#include <cmath>

namespace lanerng::detail {
namespace {

void check_dimensions(const char* subject, std::size_t count, std::size_t most) {
    if (count == 0 || count > most) {
        throw_bad_word(subject, ("from 1 to " + std::to_string(most)).c_str(), count);
    }
}

Axis axis_between(double lower, double upper, std::size_t index) {
    const auto refuse = [&](const char* need) {
        throw std::invalid_argument("integrate: limits " + std::to_string(index) + " of the box " +
                                    need + ", got " + to_text(lower) + " and " + to_text(upper));
    };
    if (!(lower <= upper) || lower == HUGE_VAL || upper == -HUGE_VAL) {
        refuse("must be numbers with lower <= upper");
    }
    if (std::isinf(lower) || std::isinf(upper)) {
        return is_finite(lower)   ? Axis{Axis::above, lower, 1}
               : is_finite(upper) ? Axis{Axis::below, upper, 1}
                                  : Axis{Axis::whole_line, 0, 1};
    }
    if (!is_finite(upper - lower)) {
        refuse("must be infinite, or have a finite width");
    }
    return {Axis::finite, lower, upper - lower};
}

} // namespace

Domain::Domain(const Box& box) {
    const StandardFloatMode mode;
    if (box.lower.size() != box.upper.size()) {
        throw std::invalid_argument("integrate: the box has " + std::to_string(box.lower.size()) +
                                    " lower limits and " + std::to_string(box.upper.size()) +
                                    " upper");
    }
    check_dimensions("integrate: the box's dimensions", box.lower.size(), 1000);
    // The volume's exponent is kept separately, so that a partial product cannot overflow.
    int exponent = 0;
    for (std::size_t i = 0; i < box.lower.size(); ++i) {
        axes.push_back(axis_between(box.lower[i], box.upper[i], i));
        int more[2] = {};
        volume = std::frexp(volume * std::frexp(axes.back().width, &more[0]), &more[1]);
        exponent += more[0] + more[1];
    }
    if (volume != 0 && (exponent < -1020 || exponent > 1023)) {
        throw std::invalid_argument("integrate: the box's volume, about 2^" +
                                    std::to_string(exponent) +
                                    ", is outside the range of a double; rescale the variables");
    }
    volume = std::ldexp(volume, exponent);
}

Domain::Domain(const std::vector<Variate>& list) {
    check_dimensions("expectation: the number of variates", list.size(), most_sobol_dimensions);
    variates = {list, "expectation", false};
    check_dimensions("expectation: the number of coordinates", variates.size,
                     most_sobol_dimensions);
}

} // namespace lanerng::detail
