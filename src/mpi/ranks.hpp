#pragma once

#include <lanerng/detail/base/long_count.hpp>

#include <mpi.h>

#include <stdexcept>
#include <string>

namespace lanerng::detail {

/// Throws std::runtime_error unless the status is success.
inline void check_mpi(int status, const std::string& doing = "MPI") {
    if (status != MPI_SUCCESS) {
        char text[MPI_MAX_ERROR_STRING] = {};
        int length = 0;
        MPI_Error_string(status, text, &length);
        throw std::runtime_error(doing + ": " + text);
    }
}

struct Ranks {
    MPI_Comm communicator;
    int own = 0;
    int count = 1;

    explicit Ranks(MPI_Comm group) : communicator(group) {
        check_mpi(MPI_Comm_rank(group, &own));
        check_mpi(MPI_Comm_size(group, &count));
    }

    /// Where a rank's even share of `total` starts.
    [[nodiscard]] u64 start(int rank, u64 total) const {
        return static_cast<u64>(u128{total} * rank / count);
    }

    [[nodiscard]] u64 reduce(u64 value, MPI_Op operation) const {
        check_mpi(MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_UINT64_T, operation, communicator));
        return value;
    }

    /// The sum over the ranks before this one.
    [[nodiscard]] u64 sum_before(u64 value) const {
        u64 sum = 0;
        check_mpi(MPI_Scan(&value, &sum, 1, MPI_UINT64_T, MPI_SUM, communicator));
        return sum - value;
    }

    /// Rank 0's text.
    [[nodiscard]] std::string broadcast(std::string text) const {
        text.resize(reduce(own == 0 ? text.size() : 0, MPI_MAX));
        check_mpi(MPI_Bcast(text.data(), static_cast<int>(text.size()), MPI_CHAR, 0, communicator));
        return text;
    }
};

} // namespace lanerng::detail
