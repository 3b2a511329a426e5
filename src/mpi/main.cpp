#include "cli/commands/commands.hpp"
#include "generate.hpp"
#include "io/output_file.hpp"

#include <mpi.h>

#include <chrono>
#include <iostream>
#include <sstream>
#include <thread>

int main(int argc, char** argv) {
    using namespace lanerng::cli;
    os::start_program(argc, argv);
    int provided = 0;
    int rank = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);

    // Help, warnings and most errors are the same on every rank, so only the first prints them.
    std::ostringstream held;
    std::streambuf* const out = rank == 0 ? std::cout.rdbuf() : std::cout.rdbuf(held.rdbuf());
    std::streambuf* const errors = rank == 0 ? std::cerr.rdbuf() : std::cerr.rdbuf(held.rdbuf());
    Command command = generate_command();
    command.summary = "Write one .npy or raw file from all ranks, each on one thread unless told";
    command.options.push_back(
        {"--stripes", "N",
         "Of the file, on Lustre or the like; 0 keeps the directory's setting "
         "[one a rank, up to 16]"});
    command.run = generate_on_ranks;
    const int status = run_command_line("lanerng-mpi", {command}, {argv, argv + argc});
    std::cout.rdbuf(out);
    std::cerr.rdbuf(errors);

    if (status != 0) {
        // The other ranks wait, so that an error which rank 0 shares is printed only once.
        if (rank != 0) {
            std::this_thread::sleep_for(std::chrono::seconds(1));
            std::cerr << "rank " + std::to_string(rank) + ": " + held.str();
        }
        MPI_Abort(MPI_COMM_WORLD, status);
    }
    MPI_Finalize();
    return 0;
}
