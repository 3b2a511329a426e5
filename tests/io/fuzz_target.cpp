// The libFuzzer target, which parser_test.cpp also runs on seeded mutations.
#include "fuzz_target.hpp"

#include "cli/flags/formats.hpp"
#include "io/sample_reader.hpp"
#include "io/weight_table.hpp"
#include "text/record.hpp"

#include <lanerng/lanerng.hpp>

#include <algorithm>
#include <cmath>

namespace test {
namespace {

using namespace lanerng;
using namespace lanerng::cli;
using namespace lanerng::io;

void require(bool condition) {
    if (!condition) {
        throw std::logic_error("a parser took bad input");
    }
}

void drain(SampleReader& reader) {
    for (std::vector<detail::Extended> values; reader.next(values);) {
        require(
            std::ranges::all_of(values, [](detail::Extended x) { return std::isfinite(x.high); }));
    }
}

/// With the right checksum, so that the mutations reach the fields.
std::string signed_again(std::string_view bytes) {
    const std::size_t start = std::min(bytes.find('='), bytes.size());
    const std::size_t space = bytes.substr(0, start).rfind(' ');
    if (space == std::string_view::npos || space == 0 || start == bytes.size()) {
        return std::string(bytes);
    }
    detail::RecordWriter record(bytes.substr(0, bytes.find(' ')), bytes[space - 1] == '2' ? 2 : 1);
    record.add(bytes.substr(space + 1, start - space - 1),
               bytes.substr(start + 1, bytes.rfind(" crc=") - start - 1));
    return record.finish();
}

Estimate integrate_from(const std::string& checkpoint, IntegrationMethod method) {
    Generator<Mrg32k3a> rng{Mrg32k3a{}};
    IntegrationOptions options{.samples = 2000, .method = method, .resume = checkpoint};
    if (method == IntegrationMethod::vegas) { // It stops after one block, inside an iteration.
        options.samples = 100000;
        options.progress = [](const Estimate& /*so_far*/) { return false; };
    }
    return integrate(
        rng,
        [](std::span<const double> x) {
            return std::array{x[0], x[0] * x[0]};
        },
        Box{{0}, {1}}, options);
}

void resume(std::string_view bytes, IntegrationMethod method) {
    try {
        integrate_from(signed_again(bytes) + " ", method);
    } catch (const std::runtime_error&) { // It loaded, and then ran out of draws or range.
    }
}

std::string in_fortran_order(std::string header) {
    return header.replace(header.find("False"), 5, "True ");
}

std::string vegas_checkpoint() {
    std::string saved;
    for (int block = 0; block < 3; ++block) {
        saved = integrate_from(saved, IntegrationMethod::vegas).save();
    }
    return saved;
}

} // namespace

int run_parsers(std::string_view bytes) {
    const auto source = [bytes] {
        return [rest = bytes](std::size_t most) mutable {
            const std::string_view part = rest.substr(0, most);
            rest.remove_prefix(part.size());
            return std::string(part);
        };
    };
    const std::function<void()> parsers[] = {
        [&] { drain(*read_npy("input", source())); },
        [&] { drain(*read_csv("input", source(), {BareCommas::decimals})); },
        [&] { drain(*read_csv("input", source(), {}, "weight")); },
        [&] { drain(*read_csv("input", source(), {.header = true}, "1")); },
        [&] { drain(*read_csv("input", source(), {.header = false, .first_line = 2})); },
        [&] {
            Sheet sheet("input", source(), {BareCommas::table});
            const Table table = read_table(sheet);
            require(sheet.reading().rows == table.weights.size());
            require(!table.weights.empty() && *std::ranges::min_element(table.weights) >= 0);
            require(table.lines.size() == table.weights.size() &&
                    (table.values.empty() || table.values.size() == table.weights.size()));
        },
        [&] {
            const detail::Piece piece = detail::load_piece(signed_again(bytes));
            require(detail::load_piece(save(piece)) == piece);
        },
        [&] { require(detail::load_columns(signed_again(bytes)).count != 0); },
        [&] { require(Sobol::load(signed_again(bytes)).dimensions() != 0); },
        [&] { resume(bytes, IntegrationMethod::sobol); },
        [&] { resume(bytes, IntegrationMethod::plain); },
        [&] { resume(bytes, IntegrationMethod::vegas); }};
    int taken = 0;
    for (const auto& parse : parsers) {
        try {
            parse();
            ++taken;
        } catch (const std::invalid_argument&) {
        }
    }
    return taken;
}

std::vector<std::string> good_inputs() {
    return {npy_header(OutputType::float32, {2, 2}) + "0000111122223333",
            "Title\r\nvalue;weight\r\n1;0,5\r\n\"2\";1.200,25\r\n",
            "sep=,\nname,weight\na,1\nb,25%\nname,weight\nc,3\nTotal,4.25\n",
            "run1\nrun1\n1\n2\n",
            ",x,cum\n0,1,0.5\n1,2,1\n",
            "\"x\" \"p\"\n\"1\" 10 0.2\n\"2\" 30 0.8\n",
            "# weight,value\n2,10\n5,30\n",
            "Year,2024\n,0,1\n0,10.0,0.2\n1,30.0,0.8\n",
            in_fortran_order(npy_header(OutputType::float32, {2, 2})) + "0000111122223333",
            Generator<Mrg32k3a>(Mrg32k3a{}).stream(1).save(),
            Generator<Lehmer>(Lehmer{}).substreams(1, 5).save(),
            integrate_from("", IntegrationMethod::plain).save(),
            Sobol(3, 1).save(),
            integrate_from("", IntegrationMethod::sobol).save(),
            vegas_checkpoint()};
}

} // namespace test

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
    test::run_parsers({data, size});
    return 0;
}
