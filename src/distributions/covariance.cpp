// Checks and factorises a covariance. The order of the operations is part of the output bits.
#include "names.hpp"
#include "processor/float_mode.hpp"

#include <lanerng/distributions/multivariate_normal.hpp>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <stdexcept>

namespace lanerng {
namespace detail {
namespace {

constexpr const char* normal_name = Spec<MultivariateNormal>::name;

struct BadCovariance : std::invalid_argument {
    using std::invalid_argument::invalid_argument;
};

[[noreturn]] void refuse(const std::string& cause) {
    throw BadCovariance(std::string(normal_name) + ": the covariance must be " + cause);
}

std::string entry(std::size_t i, std::size_t j) {
    return "entry (" + std::to_string(i) + ", " + std::to_string(j) + ")";
}

/// Scaling to a unit diagonal makes the tolerances independent of each variable's units.
std::vector<double> correlations(const std::vector<double>& covariance,
                                 std::vector<double>& stddev) {
    const std::size_t n = stddev.size();
    for (std::size_t i = 0; i < n * n; ++i) {
        if (!is_finite(covariance[i]) || (i % (n + 1) == 0 && covariance[i] < 0)) {
            refuse("finite and positive semi-definite, but " + entry(i / n, i % n) + " is " +
                   to_text(covariance[i]));
        }
    }
    for (std::size_t i = 0; i < n; ++i) {
        stddev[i] = std::sqrt(covariance[i * n + i]);
    }
    std::vector<double> matrix(n * n);
    for (std::size_t i = 0; i < n; ++i) {
        for (std::size_t j = 0; j <= i; ++j) {
            const double given = covariance[i * n + j];
            const double unit = stddev[i] * stddev[j];
            if (std::abs(given - covariance[j * n + i]) > 1e-9 * unit) {
                refuse("symmetric, but " + entry(i, j) + " is " + to_text(given) + " and " +
                       entry(j, i) + " is " + to_text(covariance[j * n + i]));
            }
            if (std::abs(given) > unit * (1 + 1e-9)) {
                refuse("positive semi-definite, but " + entry(i, j) + " is a correlation beyond 1");
            }
            matrix[i * n + j] = matrix[j * n + i] = unit == 0 ? 0 : i == j ? 1 : given / unit;
        }
    }
    return matrix;
}

/// What the factor's first columns explain of the matrix's entries: sums of products of two rows.
/// Each sum runs in order, since that is part of the bits. To save reading the factor for every
/// pivot, the sums for the next few likely pivots are started together.
class Explained {
public:
    Explained(const std::vector<double>& factor, std::size_t n)
        : factor_(factor), n_(n), started_(n) {}

    /// Gets ready for at(row, column, rank) on the open rows.
    void prepare(std::size_t column, std::size_t rank, const std::vector<std::size_t>& open) {
        slot_ = static_cast<std::size_t>(std::ranges::find(columns_, column) - columns_.begin());
        if (slot_ != ahead && rank_ != 0) {
            return;
        }
        slot_ = 0;
        rank_ = rank;
        const auto later = std::ranges::upper_bound(open, column);
        std::vector<Sums> shared(rank);
        for (std::size_t k = 0; k < ahead; ++k) {
            columns_[k] = k != 0 && open.end() - later >= static_cast<i64>(k)
                              ? later[static_cast<i64>(k) - 1]
                              : column;
            for (std::size_t j = 0; j < rank; ++j) {
                shared[j][k / 2][k % 2] = factor_[columns_[k] * n_ + j];
            }
        }
        for (const std::size_t row : open) {
            Sums sums{};
            for (std::size_t j = 0; j < rank; ++j) {
                for (std::size_t k = 0; k < ahead / 2; ++k) {
                    sums[k] += factor_[row * n_ + j] * shared[j][k];
                }
            }
            started_[row] = sums;
        }
    }

    [[nodiscard]] double at(std::size_t row, std::size_t column, std::size_t rank) const {
        const double* const own = &factor_[row * n_];
        return std::inner_product(own + rank_, own + rank, &factor_[column * n_ + rank_],
                                  double{started_[row][slot_ / 2][slot_ % 2]});
    }

private:
    static constexpr std::size_t ahead = 16;
    using Pair [[gnu::vector_size(16)]] = double;
    struct Sums {
        Pair pairs[ahead / 2];
        Pair& operator[](std::size_t k) { return pairs[k]; }
        const Pair& operator[](std::size_t k) const { return pairs[k]; }
    };

    const std::vector<double>& factor_;
    std::size_t n_;
    std::array<std::size_t, ahead> columns_{};
    std::size_t slot_ = 0;
    std::size_t rank_ = 0; ///< The terms that the started sums have.
    std::vector<Sums> started_;
};

/// Cholesky's method. It takes the variables in order, so that L is lower triangular, but passes
/// over one whose variance is nearly all explained until no better is left: a tiny pivot would
/// magnify the rounding in a singular matrix.
std::vector<double> factorise(const std::vector<double>& matrix, std::size_t n) {
    std::vector<double> factor(n * n);
    std::vector<double> unexplained(n);
    std::vector<std::size_t> open(n);
    for (std::size_t i = 0; i < n; ++i) {
        unexplained[i] = matrix[i * n + i];
        open[i] = i;
    }
    std::size_t rank = 0;
    Explained explained(factor, n);
    const auto residual = [&](std::size_t row, std::size_t column) {
        return matrix[column * n + row] - explained.at(row, column, rank);
    };
    for (; !open.empty(); ++rank) {
        double most = 0;
        for (const std::size_t i : open) {
            most = std::max(most, unexplained[i]);
        }
        if (most <= 1e-15 * static_cast<double>(n)) {
            break;
        }
        const auto chosen =
            std::ranges::find_if(open, [&](std::size_t i) { return unexplained[i] >= most / 100; });
        const std::size_t pivot = *chosen;
        open.erase(chosen);
        const double root = std::sqrt(unexplained[pivot]);
        explained.prepare(pivot, rank, open);
        for (const std::size_t i : open) {
            const double part = residual(i, pivot) / root;
            factor[i * n + rank] = part;
            unexplained[i] -= part * part;
        }
        factor[pivot * n + rank] = root;
    }
    for (const std::size_t i : open) {
        explained.prepare(i, rank, open);
        for (const std::size_t j : open) {
            if (!(std::abs(residual(j, i)) <= 1e-8)) {
                refuse("positive semi-definite, but some mix of the variables, with variable " +
                       std::to_string(i) + " in it, has a negative variance");
            }
        }
    }
    return factor;
}

/// The covariance with that share of the allowances added to its variances, and with any asymmetry
/// within them averaged away.
std::vector<double> mended(std::vector<double> covariance, const std::vector<double>& allowed,
                           double share) {
    const std::size_t n = allowed.size();
    for (std::size_t i = 0; i < n; ++i) {
        for (std::size_t j = 0; j < i; ++j) {
            double& lower = covariance[i * n + j];
            double& upper = covariance[j * n + i];
            if (std::abs(lower - upper) <= std::sqrt(allowed[i]) * std::sqrt(allowed[j])) {
                lower = upper = lower + (upper - lower) / 2;
            }
        }
        covariance[i * n + i] += share * allowed[i];
    }
    return covariance;
}

/// The variables that are linked to `first` by a chain of entries that are not 0.
std::vector<std::size_t> block_of(const std::vector<double>& covariance, std::size_t first,
                                  std::vector<bool>& is_listed) {
    const std::size_t n = is_listed.size();
    std::vector<std::size_t> block{first};
    is_listed[first] = true;
    for (std::size_t k = 0; k < block.size(); ++k) {
        for (std::size_t i = block[k], j = 0; j < n; ++j) {
            if (!is_listed[j] && (covariance[i * n + j] != 0 || covariance[j * n + i] != 0)) {
                is_listed[j] = true;
                block.push_back(j);
            }
        }
    }
    return block;
}

/// Whether those variables' own covariance is valid, once their whole allowances are added.
bool can_mend(const std::vector<double>& covariance, const std::vector<double>& allowed,
              const std::vector<std::size_t>& block) {
    std::vector<double> part;
    std::vector<double> own;
    for (const std::size_t i : block) {
        own.push_back(allowed[i]);
        for (const std::size_t j : block) {
            part.push_back(covariance[i * allowed.size() + j]);
        }
    }
    std::vector<double> stddev(block.size());
    try {
        factorise(correlations(mended(part, own, 1), stddev), block.size());
        return true;
    } catch (const BadCovariance&) {
        return false;
    }
}

/// How much rounding each variance may carry. A covariance that was found as a difference, such as
/// a posterior's, has the rounding of far larger terms. So this allows NumPy's 1e-8, or 1e-8 of the
/// largest variance, as long as that is small beside the variance itself.
///
/// If that cannot mend a block of linked variables, its tiny variances are taken to be only
/// rounding. They are allowed 1e-11, as long as that is small beside the largest.
std::vector<double> allowances(const std::vector<double>& covariance, std::size_t n) {
    double most = 0;
    for (std::size_t i = 0; i < n; ++i) {
        most = std::max(most, covariance[i * n + i]);
    }
    std::vector<double> allowed(n);
    for (std::size_t i = 0; i < n; ++i) {
        allowed[i] = std::clamp(1e-3 * covariance[i * n + i], 0.0, 1e-8 * std::max(most, 1.0));
    }
    const double rounding = std::min(1e-11, 1e-3 * most);
    std::vector<bool> is_listed(n);
    for (std::size_t i = 0; i < n; ++i) {
        if (is_listed[i] || !(allowed[i] < rounding)) {
            continue;
        }
        const std::vector<std::size_t> block = block_of(covariance, i, is_listed);
        if (!can_mend(covariance, allowed, block)) {
            for (const std::size_t j : block) {
                allowed[j] = std::max(allowed[j], rounding);
            }
        }
    }
    return allowed;
}

/// The factor of the correlations, and the standard deviations that scale its rows. A matrix that
/// fails is mended by as little as will do. If that fails too, the error is about the user's own.
std::vector<double> factor_within_rounding(const std::vector<double>& covariance,
                                           std::vector<double>& stddev) {
    const std::size_t n = stddev.size();
    try {
        return factorise(correlations(covariance, stddev), n);
    } catch (const BadCovariance&) {
        const std::vector<double> allowed = allowances(covariance, n);
        for (const double share : {1e-4, 1e-2, 1.0}) {
            try {
                return factorise(correlations(mended(covariance, allowed, share), stddev), n);
            } catch (const BadCovariance&) {
                continue;
            }
        }
        throw;
    }
}

} // namespace

} // namespace detail

MultivariateNormal::MultivariateNormal(const std::vector<double>& mean,
                                       const std::vector<double>& covariance) {
    using namespace detail;
    const StandardFloatMode mode;
    const std::size_t n = mean.size();
    if (n == 0 || n > 4096) {
        throw_fault(normal_name,
                    fault("the number of means", "from 1 to 4096", static_cast<i64>(n)));
    }
    if (const auto bad = std::ranges::find_if_not(mean, [](double x) { return is_finite(x); });
        bad != mean.end()) {
        throw_fault(normal_name, fault("each mean", "finite", *bad));
    }
    if (covariance.size() != n * n) {
        refuse(std::to_string(n) + " by " + std::to_string(n) + ", got " +
               std::to_string(covariance.size()) + " entries");
    }
    std::vector<double> stddev(n);
    const std::vector<double> factor = factor_within_rounding(covariance, stddev);
    std::vector<double> table(n * (before_factor + n));
    double farthest = 0;
    for (std::size_t i = 0; i < n; ++i) {
        double* const row = &table[i * (before_factor + n)];
        u64 length = 0;
        double reach = std::abs(mean[i]);
        for (std::size_t j = 0; j < n; ++j) {
            const double weight = row[before_factor + j] = factor[i * n + j] * stddev[i];
            length = weight != 0 ? j + 1 : length;
            reach += 8.3 * std::abs(weight);
        }
        row[0] = mean[i];
        row[1] = detail::bit_cast<double>(length);
        farthest = std::max(farthest, reach);
    }
    own(std::move(table));
    entries = n;
    most = detail::bit_cast<u64>(farthest);
}

} // namespace lanerng
