// Messages for bad parameters, and the factories that must not see a caller's flags.
#include "names.hpp"
#include "processor/float_mode.hpp"

#include <lanerng/distributions/exponential.hpp>
#include <lanerng/distributions/geometric.hpp>

#include <array>
#include <charconv>
#include <cmath>
#include <stdexcept>

namespace lanerng {

std::string detail::to_text(double x) {
    if (std::isnan(x)) {
        return "nan"; // Its sign depends on the processor, and some libraries write "-nan(ind)".
    }
    std::array<char, 32> text{};
    return {text.data(), std::to_chars(text.data(), text.data() + text.size(), x).ptr};
}

void detail::throw_bad_word(const char* subject, const char* allowed, u64 given) {
    throw std::invalid_argument(std::string(subject) + " must be " + allowed + ", got " +
                                std::to_string(given));
}

void detail::throw_fault(const char* distribution, const Fault& fault, OutputType type) {
    std::string allowed = fault.allowed;
    if (const std::size_t place = allowed.find("{}"); place != std::string::npos) {
        allowed.replace(place, 2, name_of(type));
    }
    throw std::invalid_argument(
        std::string(distribution) + ": " + fault.parameter + " must be " + allowed + ", got " +
        (fault.is_integer ? std::to_string(fault.integer) : to_text(fault.real)));
}

// The volatile copies keep the arithmetic between the two changes of mode.

Exponential Exponential::from_rate(double rate) {
    const detail::StandardFloatMode mode;
    const volatile double given = rate;
    if (!(given >= 1e-306 && given <= 1e300)) {
        detail::throw_fault("exponential", detail::fault("rate", "in [1e-306, 1e300]", rate));
    }
    const volatile double mean = 1 / given;
    return {mean};
}

Geometric Geometric::from_q(double q) {
    const detail::StandardFloatMode mode;
    const volatile double given = q;
    if (!(given >= 0 && given < 1)) {
        detail::throw_fault("geometric", detail::fault("q", "in [0, 1)", q));
    }
    const volatile double p = 1 - given;
    return {p};
}

} // namespace lanerng
