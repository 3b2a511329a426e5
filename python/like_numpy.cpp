#include "like_numpy.hpp"

#include <lanerng/distributions/multinomial.hpp>

#include <atomic>

namespace lanerng::python {
namespace {

using detail::LastStep;
using detail::ParameterBlock;
using R = detail::Scalar<double, struct PythonTag>;

template <class... Ds> bool is_among(const Parameters& given) {
    return ((given.info->index == detail::Catalogue::index_of<Ds>()) || ...);
}

template <class Source>
void fill_fixed(Source& source, const detail::RuntimeDistribution& distribution,
                const Values& out) {
    const detail::Request request = distribution.request(out.type);
    if constexpr (std::same_as<Source, Piece>) {
        if (out.count == 1 && out.gpu == nullptr && out.part == nullptr && !is_small(out.type)) {
            detail::draw(source, request, out.data);
            return;
        }
    }
    fill_values(source, request, out);
}

/// change(block, count) may alter parameters that vary, before they are used.
template <class Source, class Change>
void fill_plainly(Source& source, const Parameters& parameters, const Values& out, Change change) {
    if (!parameters.varies) {
        fill_fixed(source, parameters.distribution(), out);
    } else if constexpr (!std::same_as<Source, detail::SobolState>) {
        auto fetch = [&](std::size_t first, std::size_t count, ParameterBlock& block) {
            parameters.fetch(first, count, block);
            change(block, count);
        };
        const auto each = detail::ParameterSource::of(fetch);
        const detail::u32 index = parameters.info->index;
        if constexpr (std::same_as<Source, Piece>) {
            fill_each(source, index, out.type, each, out.data, out.count, Isa::automatic);
        } else {
            fill_each(source, index, out.type, each, out.data, out.count, {out.threads});
        }
    } else {
        throw std::invalid_argument("the parameters of Sobol points must be single numbers");
    }
}

void change_nothing(ParameterBlock& /*block*/, std::size_t /*count*/) {}

/// Calls visit(value, first parameter, second parameter) for each real value.
template <class Visit>
void visit_reals(const Parameters& parameters, const Values& out, Visit visit) {
    ParameterBlock block;
    const auto visit_as = [&](auto* values) {
        for (std::size_t done = 0; done < out.count; done += ParameterBlock::capacity) {
            const std::size_t count = std::min(ParameterBlock::capacity, out.count - done);
            parameters.fetch(done, count, block);
            for (std::size_t i = 0; i < count; ++i) {
                visit(values[done + i], block.column[0][i], block.column[parameters.count - 1][i]);
            }
        }
    };
    is_narrow(out.type) ? visit_as(static_cast<float*>(out.data))
                        : visit_as(static_cast<double*>(out.data));
}

/// Changes each real value by step_for(first parameter, second parameter).
template <class StepFor>
void finish_reals(const Parameters& given, const Values& out, StepFor step_for) {
    if (out.gpu != nullptr) {
        const LastStep step =
            step_for(given.list[0].number(), given.list[given.count - 1].number());
        take_step_on(*out.gpu, step, out.type, out.data, out.count);
        return;
    }
    visit_reals(given, out, [&]<class T>(T& value, double first, double second) {
        const LastStep step = step_for(first, second);
        if (out.widened != nullptr && step.formula != LastStep::constant) {
            *out.widened = step.on_real(R(value)).value;
        }
        value = step.on<R>(value);
    });
}

/// Which of a distribution's first two parameters NumPy allows to be 0, where the library does not.
struct Zeros {
    bool first;
    bool second;

    static Zeros of(const Parameters& given) {
        return {is_among<Exponential, Rayleigh, Weibull, Gamma>(given),
                is_among<Cauchy, Gumbel, Laplace, Logistic, Gamma>(given)};
    }
    [[nodiscard]] bool allows(std::size_t j) const { return j == 0 ? first : j == 1 && second; }
};

bool is_zero(double x) { return detail::bit_cast<u64>(x) == 0; }

/// A parameter of 0 takes the draws that 1 would. The value is then the location, or else 0.
template <class Source>
void fill_with_zeros(Source& source, const Parameters& given, Zeros zeros, const Values& out) {
    Parameters used = given;
    std::atomic<bool> has_zero = false;
    for (std::size_t j = 0; j < used.count; ++j) {
        if (zeros.allows(j) && !used.list[j].varies() && is_zero(used.list[j].number())) {
            used.list[j] = Parameter(1.0);
            has_zero = true;
        }
    }
    fill_plainly(source, used, out, [&](ParameterBlock& block, std::size_t count) {
        for (std::size_t j = 0; j < used.count; ++j) {
            const std::span column(block.column[j],
                                   zeros.allows(j) && used.list[j].varies() ? count : 0);
            if (std::ranges::count_if(column, is_zero) != 0) {
                std::ranges::replace_if(column, is_zero, 1.0);
                has_zero = true;
            }
        }
    });
    if (has_zero) {
        finish_reals(given, out, [zeros](double first, double second) {
            const bool is_fixed =
                (zeros.first && is_zero(first)) || (zeros.second && is_zero(second));
            return is_fixed ? LastStep{LastStep::constant, zeros.first ? 0 : first} : LastStep{};
        });
    }
}

/// NumPy's starts at 0. At a large shape the library's values lie so near 1 that subtracting it
/// would leave too few digits, so those come from an exponential.
template <class Source>
void fill_pareto(Source& source, const Parameters& given, const Values& out) {
    const double limit = is_narrow(out.type) ? 64 : 0x1p20;
    const auto is_large = [limit](double shape) {
        return shape > limit && detail::is_finite(shape);
    };
    bool has_large = !given.varies && is_large(given.list[0].number());
    if (given.varies) {
        visit_reals(given, out, [&](auto& /*value*/, double shape, double /*scale*/) {
            has_large = has_large || is_large(shape);
        });
    }
    const detail::RuntimeDistribution exponential(distribution_named("exponential"));
    if (!has_large) {
        fill_plainly(source, given, out, change_nothing);
    } else if (!given.varies) {
        fill_fixed(source, given.by_inversion ? exponential.by_inversion() : exponential, out);
    } else { // The two take the same draws, so both are made, and each value picks one.
        std::vector<char> waits(out.count * size_of(out.type));
        Source copy = source;
        fill_fixed(copy, exponential, {out.type, waits.data(), out.count, out.threads});
        fill_plainly(source, given, out, [&](ParameterBlock& block, std::size_t count) {
            std::replace_if(block.column[0], block.column[0] + count, is_large, limit);
        });
        const char* wait = waits.data();
        visit_reals(given, out, [&](auto& value, double shape, double /*scale*/) {
            if (is_large(shape)) {
                std::memcpy(&value, wait, sizeof value);
            }
            wait += sizeof value;
        });
    }
    finish_reals(given, out, [&](double shape, double /*scale*/) {
        return has_large && shape > limit ? LastStep{LastStep::small_rise, shape}
                                          : LastStep{LastStep::plus, -1};
    });
}

template <class T> void add_one(T* values, std::size_t count) {
    std::for_each_n(values, count, [](T& value) { ++value; });
}

template <class Source> void fill_any(Source& source, const Parameters& given, const Values& out) {
    if (is_small(out.type) && is_among<Pareto, Geometric>(given)) { // They need a later step.
        throw std::invalid_argument(given.info->name + std::string(" needs 64 or 32 bits"));
    }
    if (const Zeros zeros = Zeros::of(given);
        (zeros.first || zeros.second) && !is_small(out.type)) {
        fill_with_zeros(source, given, zeros, out);
    } else if (is_among<Pareto>(given)) {
        fill_pareto(source, given, out);
    } else {
        fill_plainly(source, given, out, change_nothing);
    }
    if (!is_among<Geometric>(given)) { // For that, NumPy counts the success too.
        return;
    }
    if (out.gpu != nullptr) {
        take_step_on(*out.gpu, {LastStep::plus, 1}, out.type, out.data, out.count);
    } else if (is_narrow(out.type)) {
        add_one(static_cast<std::uint32_t*>(out.data), out.count);
    } else {
        add_one(static_cast<u64*>(out.data), out.count);
    }
}

/// The sum, rounded once. Shewchuk's method, from "Adaptive precision floating-point arithmetic and
/// fast robust geometric predicates" (1997), keeps it exactly as parts that share no bits.
double exact_sum(std::span<const double> terms, std::vector<double>& parts) {
    const auto add = [](double a, double b) {
        const double sum = a + b;
        const double from_b = sum - a;
        return std::pair(sum, (a - (sum - from_b)) + (b - from_b));
    };
    parts.clear();
    parts.reserve(8);
    for (double carried : terms) {
        std::size_t kept = 0;
        for (std::size_t i = 0; i < parts.size(); ++i) {
            std::tie(carried, parts[kept]) = add(carried, parts[i]);
            kept += parts[kept] == 0 ? 0 : 1;
        }
        parts.resize(kept);
        parts.push_back(carried);
    }
    double sum = 0;
    double lost = 0;
    for (; lost == 0 && !parts.empty(); parts.pop_back()) {
        std::tie(sum, lost) = add(sum, parts.back());
    }
    // If that rounding was a tie, the parts that are left decide it.
    const bool goes_on = !parts.empty() && (parts.back() < 0) == (lost < 0);
    return goes_on && add(sum, 2 * lost).second == 0 ? sum + 2 * lost : sum;
}

void complete_chances(std::span<double> chances, std::vector<double>& scratch) {
    if (!std::ranges::all_of(chances, [](double p) { return p >= 0 && p <= 1; })) {
        throw std::invalid_argument("pvals must be in [0, 1]");
    }
    const double rest = 1 - exact_sum(chances.first(chances.size() - 1), scratch);
    if (rest < -1e-12) {
        throw std::invalid_argument(
            "sum(pvals[:-1]) > 1, once the pvals are cast to 64-bit floats");
    }
    chances.back() = std::max(rest, 0.0);
}

} // namespace

void fill_like_numpy(Piece& piece, const Parameters& parameters, const Values& out) {
    fill_any(piece, parameters, out);
}

void fill_like_numpy(detail::SobolState& points, const Parameters& parameters, const Values& out) {
    fill_any(points, parameters, out);
}

void fill_like_numpy(detail::IdBatch& batch, const Parameters& parameters, const Values& out) {
    fill_any(batch, parameters, out);
}

void fill_multinomial(Piece& piece, double trials, std::vector<double> chances, const Values& out) {
    std::vector<double> scratch;
    complete_chances(chances, scratch);
    detail::Arrays arrays(2);
    arrays[0] = {trials};
    arrays[1] = std::move(chances);
    const Multinomial same = detail::Spec<Multinomial>::make(arrays);
    detail::fill(piece, detail::Request::of(same, out.type), out.data, out.count, {out.threads});
}

void fill_multinomials(Piece& piece, const Parameter& trials, const Parameter& chances,
                       std::size_t length, const Values& out) {
    std::vector<double> scratch;
    std::size_t row = 0;
    const auto next = [&](std::span<double> weights) {
        double count = 0;
        trials.fetch_reals(row, 1, &count);
        chances.fetch_reals(row++ * length, length, weights.data());
        complete_chances(weights, scratch);
        return count;
    };
    detail::fill_multinomials(piece, next, length, out.type, out.data, out.count / length);
}

} // namespace lanerng::python
