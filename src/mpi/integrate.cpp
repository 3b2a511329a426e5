#include "ranks.hpp"

#include <lanerng/mpi.hpp>

#include <algorithm>

namespace lanerng::detail {
namespace {

/// Each rank evaluates a run of a round's blocks, and then all get every block's sums.
class MpiEvaluator final : public Evaluator {
public:
    MpiEvaluator(MPI_Comm communicator, std::unique_ptr<Evaluator> local, const Domain& domain)
        : ranks_(communicator), local_(std::move(local)), domain_(domain),
          width_(ranks_.reduce(local_->width(), MPI_SUM)) {}

    std::vector<BlockResult> run(const Round& round) override {
        const u64 first = ranks_.start(ranks_.own, round.blocks());
        const u64 last = ranks_.start(ranks_.own + 1, round.blocks());
        Round own = round;
        own.engine.jump(
            own.engine.draws_for_doubles(LongCount{first * block_samples} * domain_.dimensions()));
        own.first += first * block_samples;
        own.samples = first == last
                          ? 0
                          : std::min(last * block_samples, round.samples) - first * block_samples;
        const std::vector<BlockResult> mine = local_->run(own);

        std::vector<Shared> sums(round.blocks());
        for (std::size_t i = 0; i < mine.size(); ++i) {
            sums[first + i] = {mine[i].sum, mine[i].thrown ? ranks_.own : -1,
                               static_cast<u32>(mine[i].report.size()),
                               static_cast<u32>(mine[i].bins.size()),
                               static_cast<u32>(mine[i].more.size())};
        }
        gather(sums.data(), sums.size(), sizeof(Shared));

        std::vector<BlockResult> results(sums.size());
        gather_lists(&BlockResult::report, &Shared::report_cells, sums, first, mine, results);
        gather_lists(&BlockResult::bins, &Shared::bins, sums, first, mine, results);
        gather_lists(&BlockResult::more, &Shared::more, sums, first, mine, results);
        for (std::size_t i = 0; i < results.size(); ++i) {
            results[i].sum = sums[i].sum;
            if (sums[i].thrower == ranks_.own) {
                results[i].thrown = mine[i - first].thrown;
            } else if (sums[i].thrower >= 0) {
                results[i].thrown = std::make_exception_ptr(std::runtime_error(
                    "integrate: the integrand threw on rank " + std::to_string(sums[i].thrower)));
            }
        }
        return results;
    }

    /// One rank finds them for all, so that all decide alike.
    std::vector<double> values_at(std::span<const double> places, std::size_t parts) override {
        std::vector<double> values =
            ranks_.own == 0
                ? local_->values_at(places, parts)
                : std::vector<double>(places.size() / domain_.of_trials()->dimensions() * parts);
        check_mpi(MPI_Bcast(values.data(), static_cast<int>(values.size()), MPI_DOUBLE, 0,
                            ranks_.communicator));
        return values;
    }

    [[nodiscard]] u64 width() const override { return width_; }

    u64 agree(u64 proposal) override { return ranks_.reduce(proposal, MPI_MIN); }

private:
    struct Shared {
        BlockSum sum;
        int thrower;
        u32 report_cells;
        u32 bins;
        u32 more;
    };

    /// Gives every rank one of each block's lists. This rank's own blocks start at `first`.
    template <class T>
    void gather_lists(std::vector<T> BlockResult::*list, u32 Shared::*length,
                      const std::vector<Shared>& sums, u64 first,
                      const std::vector<BlockResult>& mine,
                      std::vector<BlockResult>& results) const {
        const std::size_t longest = std::ranges::max(sums, {}, length).*length;
        std::vector<T> all(sums.size() * longest);
        for (std::size_t i = 0; i < mine.size(); ++i) {
            std::ranges::copy(mine[i].*list, all.data() + (first + i) * longest);
        }
        gather(all.data(), sums.size(), longest * sizeof(T));
        for (std::size_t i = 0; i < results.size(); ++i) {
            const T* const start = all.data() + i * longest;
            (results[i].*list).assign(start, start + sums[i].*length);
        }
    }

    void gather(void* items, u64 count, std::size_t item_bytes) const {
        if (item_bytes == 0) {
            return;
        }
        std::vector<int> starts;
        std::vector<int> counts;
        for (int rank = 0; rank < ranks_.count; ++rank) {
            starts.push_back(static_cast<int>(ranks_.start(rank, count)));
            counts.push_back(static_cast<int>(ranks_.start(rank + 1, count)) - starts.back());
        }
        MPI_Datatype item{};
        check_mpi(MPI_Type_contiguous(static_cast<int>(item_bytes), MPI_BYTE, &item));
        check_mpi(MPI_Type_commit(&item));
        const int status = MPI_Allgatherv(MPI_IN_PLACE, 0, item, items, counts.data(),
                                          starts.data(), item, ranks_.communicator);
        MPI_Type_free(&item);
        check_mpi(status);
    }

    Ranks ranks_;
    std::unique_ptr<Evaluator> local_;
    const Domain& domain_;
    u64 width_;
};

} // namespace

Estimate integrate(MPI_Comm communicator, Loan&& loan, const Problem& problem,
                   const IntegrationOptions& options) {
    const Domain& domain = problem.domain;
    MpiEvaluator evaluator(communicator, cpu_evaluator(problem.f, domain, options), domain);
    return integrate(std::move(loan), evaluator, domain, options);
}

} // namespace lanerng::detail
