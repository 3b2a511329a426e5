#include "cli/commands/commands.hpp"
#include "io/output_file.hpp"

int main(int argc, char** argv) {
    using namespace lanerng::cli;
    lanerng::io::reserve_standard_descriptors();
    return run_command_line("lanerng",
                            {generate_command(), info_command(), bench_command(), inspect_command(),
                             check_command(), verify_command()},
                            argc, argv);
}
