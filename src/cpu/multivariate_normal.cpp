#include "../core/float_mode.hpp"
#include "../core/pieces.hpp"
#include "attempts.hpp"

#include <lanerng/detail/parallel.hpp>
#include <lanerng/distributions/multivariate_normal.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace lanerng {
namespace detail {
namespace {

constexpr const char* name = "multivariate normal";

[[noreturn]] void refuse(const std::string& cause) {
    throw std::invalid_argument(std::string(name) + ": the covariance must be " + cause);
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
    const auto residual = [&](std::size_t i, std::size_t j) {
        return matrix[i * n + j] -
               std::inner_product(&factor[i * n], &factor[i * n] + rank, &factor[j * n], 0.0);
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
        for (const std::size_t i : open) {
            const double part = residual(i, pivot) / root;
            factor[i * n + rank] = part;
            unexplained[i] -= part * part;
        }
        factor[pivot * n + rank] = root;
    }
    for (const std::size_t i : open) {
        for (const std::size_t j : open) {
            if (!(std::abs(residual(i, j)) <= 1e-8)) {
                refuse("positive semi-definite, but some mix of the variables, with variable " +
                       std::to_string(i) + " in it, has a negative variance");
            }
        }
    }
    return factor;
}

} // namespace

struct MultivariateFill {
    const MultivariateNormal& d;
    const AttemptRunner& normals;

    /// The product runs across `grain` vectors at a time, one to a lane, so any size fills the
    /// lanes.
    template <class T> void run(AnyEngine engine, T* out, std::size_t vectors) const {
        const std::size_t n = d.dimensions();
        const std::size_t batch = std::max(grain, 2 * tile_size / n / grain * grain);
        std::vector<double> z(std::min(batch, vectors) * n);
        std::vector<double> across(n * grain);
        for (std::size_t done = 0; done < vectors; done += grain) {
            if (done % batch == 0) {
                normals.run(engine, std::min(batch, vectors - done) * n,
                            reinterpret_cast<char*>(z.data()));
            }
            const std::size_t lanes = std::min(grain, vectors - done);
            const double* const first = &z[done % batch * n];
            for (std::size_t j = 0; j < n; ++j) {
                for (std::size_t lane = 0; lane < lanes; ++lane) {
                    across[j * grain + lane] = first[lane * n + j];
                }
            }
            for (std::size_t i = 0; i < n; ++i) {
                double x[grain];
                normals.kernels.combine(&d.factor_[i * n], d.length_[i], across.data(), x);
                for (std::size_t lane = 0; lane < lanes; ++lane) {
                    out[(done + lane) * n + i] = static_cast<T>(x[lane] + d.mean_[i]);
                }
            }
        }
    }

    void check_range(OutputType type) const {
        const std::size_t n = d.dimensions();
        for (std::size_t i = 0; is_narrow(type) && i < n; ++i) {
            double reach = std::abs(d.mean_[i]);
            for (std::size_t j = 0; j < d.length_[i]; ++j) {
                reach += 8.3 * std::abs(d.factor_[i * n + j]);
            }
            if (!is_finite<float>(reach)) {
                throw_fault(name, fault("each value", "within the range of {}", reach), type);
            }
        }
    }
};

void fill(Piece& piece, const MultivariateNormal& distribution, OutputType type, void* out,
          std::size_t count, FillOptions options) {
    const StandardFloatMode mode;
    const std::size_t n = distribution.dimensions();
    if (count % n != 0) {
        throw std::invalid_argument(std::string(name) + ": the buffer must hold whole vectors of " +
                                    std::to_string(n) + " values, got " + std::to_string(count));
    }
    const Kernels& kernels = kernels_for(options.isa);
    const Normal standard{.method = NormalMethod::inversion};
    Plan plan;
    kernels.entry(Request::of(standard, OutputType::float64))
        .plan(&standard, {piece.origin.kind, OutputType::float64}, plan);
    const AttemptRunner normals{kernels, plan, false};
    const MultivariateFill job{distribution, normals};
    job.check_range(type);

    Piece after = piece;
    discard(after, count);
    const std::size_t vectors = count / n;
    const std::size_t chunk = std::max(grain, (std::size_t{1} << 16) / n / grain * grain);
    for_each_task(divide_up(vectors, chunk), threads_for(count * (1 + n / 32), options.threads),
                  [&](std::size_t i) {
                      AnyEngine engine = piece.cursor.engine;
                      engine.jump(Count{i * chunk * n});
                      const std::size_t part = std::min(chunk, vectors - i * chunk);
                      if (is_narrow(type)) {
                          job.run(engine, static_cast<float*>(out) + i * chunk * n, part);
                      } else {
                          job.run(engine, static_cast<double*>(out) + i * chunk * n, part);
                      }
                  });
    piece = after;
}

} // namespace detail

MultivariateNormal::MultivariateNormal(std::vector<double> mean,
                                       const std::vector<double>& covariance)
    : mean_(std::move(mean)) {
    using namespace detail;
    const StandardFloatMode mode;
    const std::size_t n = dimensions();
    if (n == 0 || n > 4096) {
        throw_fault(name, fault("the number of means", "from 1 to 4096", static_cast<i64>(n)));
    }
    if (const auto bad = std::ranges::find_if_not(mean_, [](double x) { return is_finite(x); });
        bad != mean_.end()) {
        throw_fault(name, fault("each mean", "finite", *bad));
    }
    if (covariance.size() != n * n) {
        refuse(std::to_string(n) + " by " + std::to_string(n) + ", got " +
               std::to_string(covariance.size()) + " entries");
    }
    std::vector<double> stddev(n);
    factor_ = factorise(correlations(covariance, stddev), n);
    length_.resize(n);
    for (std::size_t i = 0; i < n * n; ++i) {
        factor_[i] *= stddev[i / n];
        length_[i / n] = factor_[i] != 0 ? i % n + 1 : length_[i / n];
    }
}

} // namespace lanerng
