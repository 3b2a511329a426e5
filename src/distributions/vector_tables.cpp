// Builds the tables of the multinomial, Dirichlet and multivariate hypergeometric. The order of the
// operations is part of their output.
#include "multinomial_cells.hpp"
#include "names.hpp"
#include "processor/float_mode.hpp"

#include <lanerng/distributions/dirichlet.hpp>
#include <lanerng/distributions/multinomial.hpp>
#include <lanerng/distributions/multivariate_hypergeometric.hpp>

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace lanerng {
namespace {

using namespace detail;

void check_length(const char* name, std::size_t length) {
    if (length == 0 || length > most_coordinates) {
        throw_fault(name,
                    fault("the number of coordinates", "from 1 to 2^26", static_cast<i64>(length)));
    }
}

void check_count(const char* name, const char* what, i64 count) {
    if (count < 0 || count > static_cast<i64>(largest_count)) {
        throw_fault(name, fault(what, "from 0 to 10^15", count));
    }
}

i64 whole(const char* name, const char* what, double x) {
    if (!(std::abs(x) <= largest_count && x == std::floor(x))) {
        throw_fault(name, fault(what, "a whole number from 0 to 10^15", x));
    }
    return static_cast<i64>(x);
}

i64 one_whole(const char* name, const char* what, const std::vector<double>& given) {
    if (given.size() != 1) {
        throw std::invalid_argument(name + (": " + std::string(what)) +
                                    " must be one number, got " + std::to_string(given.size()));
    }
    return whole(name, what, given[0]);
}

} // namespace

double detail::write_multinomial_cells(double trials, std::span<const double> weights,
                                       double* cells, std::size_t stride) {
    const char* const name = Spec<Multinomial>::name;
    check_count(name, "trials", whole(name, "trials", trials));
    check_length(name, weights.size());
    double heaviest = 0;
    for (const double weight : weights) {
        if (!(weight >= 0 && is_finite(weight))) {
            throw_fault(name, fault("each weight", "finite and not negative", weight));
        }
        heaviest = larger(heaviest, weight);
    }
    if (heaviest == 0) {
        throw_fault(name, fault("some weight", "above 0", heaviest));
    }
    double later = 0;
    for (std::size_t j = weights.size(); j-- > 0;) {
        // abs() turns -0 into 0, since a minus sign in the table marks a complement.
        const double weight = std::abs(weights[j]) / heaviest;
        const double sum = weight + later;
        cells[j * stride] = sum == 0 ? 0 : later < weight ? -(later / sum) : weight / sum;
        later = sum;
    }
    double rarest = 1;
    const double mean_of_unit = trials / later / heaviest;
    for (const double weight : weights) {
        note_chance(rarest, weight * mean_of_unit);
    }
    return rarest;
}

Multinomial::Multinomial(std::int64_t trials, const std::vector<double>& weights) {
    const StandardFloatMode mode;
    check_count(Spec<Multinomial>::name, "trials", trials);
    std::vector<double> chances(weights.size());
    rarest = write_multinomial_cells(static_cast<double>(trials), weights, chances.data(), 1);
    own(std::move(chances));
    entries = size;
    most = static_cast<u64>(trials);
}

MultivariateHypergeometric::MultivariateHypergeometric(const std::vector<std::int64_t>& colors,
                                                       std::int64_t sample) {
    const char* const name = Spec<MultivariateHypergeometric>::name;
    check_length(name, colors.size());
    std::vector<double> sums(colors.size() + 1);
    i64 total = 0;
    for (std::size_t j = colors.size(); j-- > 0;) {
        check_count(name, "each of the colors", colors[j]);
        total += colors[j];
        check_count(name, "the sum of the colors", total);
        sums[j] = static_cast<double>(total);
    }
    if (sample < 0 || sample > total) {
        throw_fault(name, fault("sample", "from 0 to the sum of the colors", sample));
    }
    const StandardFloatMode mode;
    for (const i64 items : colors) {
        note_chance(rarest, static_cast<double>(items) / sums[0] *
                                static_cast<double>(smaller(sample, total - sample)));
    }
    own(std::move(sums));
    entries = colors.size();
    most = static_cast<u64>(sample);
}

Dirichlet::Dirichlet(const std::vector<double>& alpha) {
    const StandardFloatMode mode;
    const char* const name = Spec<Dirichlet>::name;
    check_length(name, alpha.size());
    for (const double each : alpha) {
        if (each != 0 && check_gamma_shape("", each)) {
            throw_fault(name, fault("each alpha", "0, or in [1e-300, 1e15]", each));
        }
    }
    if (*std::ranges::max_element(alpha) == 0) {
        throw_fault(name, fault("some alpha", "above 0", 0.0));
    }
    own(alpha);
    entries = size;
    least = *std::ranges::min_element(alpha) < 1 ? 1 : 0;
}

Multinomial detail::Spec<Multinomial>::make(const Arrays& given) {
    return {one_whole(name, "trials", given[0]), given[1]};
}

MultivariateHypergeometric detail::Spec<MultivariateHypergeometric>::make(const Arrays& given) {
    std::vector<i64> colors(given[0].size());
    std::ranges::transform(given[0], colors.begin(),
                           [](double x) { return whole(name, "each of the colors", x); });
    return {colors, one_whole(name, "sample", given[1])};
}

Dirichlet detail::Spec<Dirichlet>::make(const Arrays& given) { return Dirichlet(given[0]); }

} // namespace lanerng
