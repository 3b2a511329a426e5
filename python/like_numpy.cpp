#include "like_numpy.hpp"

#include <lanerng/distributions/multinomial.hpp>

namespace lanerng::python {
namespace {

using detail::ParameterBlock;
template <class D> constexpr detail::u32 index_of = detail::Catalogue::index_of<D>();

template <class Source>
void fill_fixed(Source& source, const detail::RuntimeDistribution& distribution,
                const Values& out) {
    const detail::Request request = distribution.request(out.type);
    if constexpr (std::same_as<Source, Piece>) {
        if (out.count == 1) {
            detail::draw(source, request, out.data);
            return;
        }
    }
    detail::fill(source, request, out.data, out.count, {out.threads});
}

/// change(block, count) may alter parameters that vary, before they are used.
template <class Source, class Change>
void fill_plainly(Source& source, const Parameters& parameters, const Values& out, Change change) {
    if (!parameters.varies) {
        fill_fixed(source, parameters.distribution(), out);
    } else if constexpr (std::same_as<Source, Piece>) {
        auto fetch = [&](std::size_t first, std::size_t count, ParameterBlock& block) {
            parameters.fetch(first, count, block);
            change(block, count);
        };
        detail::fill_each(source, parameters.info->index, out.type,
                          detail::ParameterSource::of(fetch), out.data, out.count, Isa::automatic);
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

/// Which of a distribution's first two parameters NumPy allows to be 0, where the library does not.
struct Zeros {
    bool first;
    bool second;

    static Zeros of(detail::u32 index) {
        const auto is_among = [index](auto... all) { return ((index == all) || ...); };
        return {
            is_among(index_of<Exponential>, index_of<Rayleigh>, index_of<Weibull>, index_of<Gamma>),
            is_among(index_of<Cauchy>, index_of<Gumbel>, index_of<Laplace>, index_of<Logistic>,
                     index_of<Gamma>)};
    }
    [[nodiscard]] bool allows(std::size_t j) const { return j == 0 ? first : j == 1 && second; }
};

bool is_zero(double x) { return detail::bit_cast<u64>(x) == 0; }

/// A parameter of 0 takes the draws that 1 would. The value is then the location, or else 0.
template <class Source>
void fill_with_zeros(Source& source, const Parameters& given, Zeros zeros, const Values& out) {
    Parameters used = given;
    bool has_zero = false;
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
        visit_reals(given, out, [zeros]<class T>(T& value, double first, double second) {
            if ((zeros.first && is_zero(first)) || (zeros.second && is_zero(second))) {
                value = zeros.first ? T{0} : static_cast<T>(first);
            }
        });
    }
}

/// By its series, which has the same bits everywhere. It suits the y that fill_pareto has.
double small_exp_minus_one(double y) {
    double series = 1;
    for (int k = 9; k > 1; --k) {
        series = 1 + y * series / k;
    }
    return y * series;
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
    if (!has_large) {
        fill_plainly(source, given, out, change_nothing);
    } else {
        const detail::RuntimeDistribution exponential(distribution_named("exponential"));
        Source moved = source;
        if (given.varies) {
            detail::RuntimeDistribution pareto(*given.info);
            visit_reals(given, out, [&](auto& value, double shape, double /*scale*/) {
                pareto.set(given.info->parameters[0], shape);
                fill_fixed(moved, is_large(shape) ? exponential : pareto, {out.type, &value, 1});
            });
        } else {
            fill_fixed(moved, exponential, out);
        }
        source = moved;
    }
    visit_reals(given, out, [&]<class T>(T& value, double shape, double /*scale*/) {
        const double wide = value;
        const double moved =
            has_large && shape > limit ? small_exp_minus_one(wide / shape) : wide - 1;
        value = static_cast<T>(moved);
        if (out.widened != nullptr) {
            *out.widened = moved;
        }
    });
}

template <class T> void add_one(void* values, std::size_t count) {
    std::for_each_n(static_cast<T*>(values), count, [](T& value) { ++value; });
}

template <class Source> void fill_any(Source& source, const Parameters& given, const Values& out) {
    const detail::u32 index = given.info->index;
    if (const Zeros zeros = Zeros::of(index); zeros.first || zeros.second) {
        fill_with_zeros(source, given, zeros, out);
    } else if (index == index_of<Pareto>) {
        fill_pareto(source, given, out);
    } else {
        fill_plainly(source, given, out, change_nothing);
    }
    if (index == index_of<Geometric>) { // NumPy counts the success too.
        (is_narrow(out.type) ? add_one<std::uint32_t> : add_one<u64>)(out.data, out.count);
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
