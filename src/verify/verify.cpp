#include "cpu/drivers/attempts.hpp"
#include "distributions/names.hpp"
#include "other_cases.hpp"

#include <lanerng/detail/base/parallel.hpp>
#include <lanerng/verify.hpp>

#include <algorithm>
#include <iterator>

namespace lanerng::detail {
namespace {

using namespace golden;
using Bytes = std::vector<unsigned char>;

/// A distribution and an output type.
struct Case {
    std::string name;
    std::variant<Request, UserRequest> request;
    std::size_t count;
    bool runs_on_gpu;
    std::shared_ptr<const void> owner;

    [[nodiscard]] OutputType type() const {
        return std::visit([](const auto& each) { return each.type; }, request);
    }

    [[nodiscard]] Bytes filled(const AnyEngine& engine, std::size_t values,
                               FillOptions options) const {
        Piece piece = Piece::root(engine);
        Bytes bytes(values * size_of(type()));
        std::visit([&](const auto& each) { fill(piece, each, bytes.data(), values, options); },
                   request);
        return bytes;
    }
};

template <class D>
[[gnu::noinline]] void add_case(std::vector<Case>& cases, const char* name, const D& d) {
    const auto owner = std::make_shared<const D>(d);
    const std::size_t count = VectorDistribution<D> ? 3 * golden_triples : golden_count;
    for (const OutputType type : {output_type_of<Wide<D>>, output_type_of<Narrow<D>>}) {
        cases.push_back(
            {name, request_for(*owner, type), count, InCatalogue<D> && !CpuOnly<D>, owner});
    }
}

/// Calls visit(key, engine, case) for every one of those hashes but Sobol's.
void for_each_hash(
    const Hashes& expected,
    const std::function<void(const std::string&, const AnyEngine&, const Case&)>& visit) {
    std::vector<Case> cases;
    const auto add = [&](const char* name, const auto& d) { add_case(cases, name, d); };
    for_each_case(add);
    for_each_user_case(add);
    for_each_vector_case(add);
    const auto on_engine = [&](const std::string& name, const AnyEngine& engine) {
        for (const Case& each : cases) {
            const std::string key = name + "/" + each.name + "/" + name_of(each.type());
            if (expected.contains(key) &&
                applies(each.name, draws_of(engine.kind), size_of(each.type()))) {
                visit(key, engine, each);
            }
        }
    };
    for_each_engine(
        [&](const char* name, const auto& engine) { on_engine(name, AnyEngine::from(engine)); });
}

bool has_hash(const Hashes& expected, const std::string& key, const Bytes& bytes,
              std::size_t size) {
    return expected.at(key) == hash_bytes(bytes.data(), size);
}

void record(Verification& result, const std::string& key, bool is_right) {
    ++result.checked;
    if (!is_right) {
        result.wrong.push_back(key);
    }
}

void check(Verification& result, const Hashes& expected, const std::string& key,
           const Bytes& bytes) {
    record(result, key, has_hash(expected, key, bytes, bytes.size()));
}

template <class Fill>
void check_sobol(Verification& result, const Hashes& expected, const Fill& fill_points) {
    const std::string key = "sobol/normal/f64";
    if (!expected.contains(key)) {
        return;
    }
    SobolState points = start_sobol(sobol_dimensions, golden_seed);
    const Normal normal;
    Bytes bytes(sobol_dimensions * golden_triples * sizeof(double));
    fill_points(points, Request::of(normal, OutputType::float64), bytes.data(),
                bytes.size() / sizeof(double));
    check(result, expected, key, bytes);
}

/// make(key, case, out) writes a case's values.
template <class Make>
void check_others_by(Verification& result, const Hashes& expected, Make make) {
    for (const OtherCase& each : other_cases()) {
        const std::string key = each.group + "/" + each.name + "/" + name_of(each.type);
        if (expected.contains(key)) {
            Bytes bytes(3 * golden_triples * size_of(each.type));
            make(key, each, bytes.data());
            check(result, expected, key, bytes);
        }
    }
}

void check_others(Verification& result, const Hashes& expected, std::optional<Isa> isa) {
    check_others_by(
        result, expected,
        [&](const std::string& /*key*/, const OtherCase& each, void* out) { each.make(out, isa); });
}

Verification on_isa(const Hashes& expected, Isa isa) {
    Verification result{std::string(isa_name(isa))};
    for_each_hash(expected, [&](const std::string& key, const AnyEngine& engine, const Case& each) {
        check(result, expected, key, each.filled(engine, each.count, {.isa = isa}));
    });
    check_sobol(result, expected,
                [&](SobolState& points, Request request, void* out, std::size_t count) {
                    fill(points, request, out, count, {.isa = isa});
                });
    check_others(result, expected, isa);
    return result;
}

Verification one_at_a_time(const Hashes& expected) {
    Verification result{"one value at a time"};
    for_each_hash(expected, [&](const std::string& key, const AnyEngine& engine, const Case& each) {
        const Request* const request = std::get_if<Request>(&each.request);
        if (request != nullptr && each.count == golden_count) {
            Piece piece = Piece::root(engine);
            Bytes bytes(each.count * size_of(each.type()));
            for (std::size_t at = 0; at < bytes.size(); at += size_of(each.type())) {
                draw(piece, *request, &bytes[at]);
            }
            check(result, expected, key, bytes);
        }
    });
    check_others(result, expected, std::nullopt);
    return result;
}

/// A golden fill is too short to start threads. So a long one must begin with it, and must equal
/// what one thread gives throughout. How threads share the work depends only on whether attempts
/// are rejected.
Verification on_threads(const Hashes& expected, unsigned threads) {
    Verification result{std::to_string(threads) + " threads"};
    for_each_hash(expected, [&](const std::string& key, const AnyEngine& engine, const Case& each) {
        if ((each.name == "normal" || each.name == "integers(1.5e9)") && is_narrow(each.type())) {
            const std::size_t count = threads * draws_per_thread;
            const Bytes bytes = each.filled(engine, count, {.threads = threads});
            record(result, key,
                   has_hash(expected, key, bytes, each.count * size_of(each.type())) &&
                       bytes == each.filled(engine, count, {}));
        }
    });
    return result;
}

} // namespace

Hashes golden_hashes() {
    static constexpr std::pair<const char*, u64> lines[] = {
#include "golden_hashes.inc"
    };
    return {std::begin(lines), std::end(lines)};
}

std::vector<Verification> verify_cpu(const Hashes& expected) {
    std::vector<Verification> results;
    for (const Isa isa : supported_isas()) {
        results.push_back(on_isa(expected, isa));
    }
    results.push_back(one_at_a_time(expected));
    const unsigned cores = std::max(thread_count(0), 3U);
    for (unsigned threads = 2; threads < cores; threads += threads < 4 ? 1 : threads) {
        results.push_back(on_threads(expected, threads));
    }
    results.push_back(on_threads(expected, cores));
    return results;
}

Verification verify_path(const Hashes& expected, const OtherPath& path) {
    Verification result{path.name};
    for_each_hash(expected, [&](const std::string& key, const AnyEngine& engine, const Case& each) {
        if (each.runs_on_gpu) {
            Piece piece = Piece::root(engine);
            Bytes bytes(each.count * size_of(each.type()));
            path.fill(piece, std::get<Request>(each.request), bytes.data(), each.count);
            check(result, expected, key, bytes);
        }
    });
    check_sobol(result, expected, path.fill);
    check_others_by(result, expected,
                    [&](const std::string& key, const OtherCase& /*each*/, void* out) {
                        path.others.at(key)(out);
                    });
    return result;
}

} // namespace lanerng::detail
