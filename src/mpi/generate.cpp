#include "generate.hpp"

#include "cli/commands/output_job.hpp"
#include "cpu/drivers/attempts.hpp"
#include "distributions/names.hpp"
#include "distributions/narrowing.hpp"
#include "io/output_file.hpp"
#include "ranks.hpp"

#include <algorithm>

namespace lanerng::cli {
namespace {

using detail::check_mpi;
using detail::Ranks;

constexpr u64 block_values = 1 << 20;

/// ROMIO takes whatever comes before a colon for the name of a file system. So a file in such a
/// directory is opened from inside it, by its own name, which has no colon.
int open_file(MPI_Comm communicator, const std::filesystem::path& path, int mode, MPI_Info hints,
              MPI_File& file) {
    if (path.string().find(':') == std::string::npos) {
        return MPI_File_open(communicator, path.c_str(), mode, hints, &file);
    }
    const std::filesystem::path before = std::filesystem::current_path();
    std::filesystem::current_path(path.parent_path());
    const int status = MPI_File_open(communicator, path.filename().c_str(), mode, hints, &file);
    std::filesystem::current_path(before);
    return status;
}

/// A parallel file system fixes a file's stripes when it is made, from MPI-IO's hints. With 0
/// stripes there is no hint, and the directory's setting holds.
void create_striped(const std::string& path, u64 stripes, const std::string& doing) {
    MPI_Info hints = MPI_INFO_NULL;
    check_mpi(MPI_Info_create(&hints));
    if (stripes != 0) {
        check_mpi(MPI_Info_set(hints, "striping_factor", std::to_string(stripes).c_str()));
        check_mpi(MPI_Info_set(hints, "striping_unit", "8388608")); // One block of doubles.
    }
    MPI_File file{};
    const int status = open_file(MPI_COMM_SELF, path,
                                 MPI_MODE_CREATE | MPI_MODE_EXCL | MPI_MODE_WRONLY, hints, file);
    check_mpi(MPI_Info_free(&hints));
    check_mpi(status, doing);
    check_mpi(MPI_File_close(&file), doing);
}

/// --stripes, or else one for each rank, up to a number that no site is likely to mind.
u64 read_stripes(const Arguments& arguments, const Ranks& ranks) {
    const auto given = arguments.get("--stripes");
    return given ? parse_count("--stripes", *given, 2000) : std::min<u64>(ranks.count, 16);
}

/// The file that all ranks write. It gets its name only when every one of them has finished.
class SharedFile {
public:
    SharedFile(const Ranks& ranks, const OutputJob& job, u64 stripes)
        : ranks_(ranks), doing_("cannot write " + job.path), size_(size_of(job.layout.type)) {
        const std::string header = job.layout.header();
        if (ranks.own == 0) {
            owner_.emplace(job.path,
                           [&](const std::string& path) { create_striped(path, stripes, doing_); });
            owner_->reserve(header.size() + job.layout.extent.values() * size_);
            owner_->write(header);
        }
        temporary_.emplace(ranks.broadcast(owner_ ? owner_->temporary() : ""));
        offset_ = header.size();
        check_mpi(open_file(ranks.communicator, temporary_->path(), MPI_MODE_WRONLY, MPI_INFO_NULL,
                            file_),
                  doing_);
    }

    void write(u64 index, const char* values, std::size_t count) const {
        MPI_Status status;
        int written = 0;
        const auto bytes = static_cast<int>(count * size_);
        check_mpi(MPI_File_write_at(file_, static_cast<MPI_Offset>(offset_ + index * size_), values,
                                    bytes, MPI_BYTE, &status),
                  doing_);
        check_mpi(MPI_Get_count(&status, MPI_BYTE, &written));
        if (written != bytes) {
            throw std::runtime_error(
                doing_ + ": a write fell short; is the disk full, or a size limit reached?");
        }
    }

    void commit(bool sync) {
        if (sync) {
            check_mpi(MPI_File_sync(file_), doing_);
        }
        check_mpi(MPI_File_close(&file_), doing_);
        check_mpi(MPI_Barrier(ranks_.communicator));
        if (owner_) {
            owner_->commit();
        }
        check_mpi(MPI_Barrier(ranks_.communicator));
    }

private:
    const Ranks& ranks_;
    std::string doing_;
    std::size_t size_;
    u64 offset_ = 0;
    std::optional<OutputFile> owner_;
    std::optional<TemporaryName> temporary_; ///< Whichever rank outlives a failure removes it.
    MPI_File file_{};
};

/// Every rank follows the whole run, by jumps, and makes only its own share of the attempts.
std::string write_sequence(const Ranks& ranks, const OutputJob& job, const SharedFile& file) {
    const detail::Request request = before_narrowing(job.request());
    const detail::Kernels& kernels = detail::kernels_for(job.options.isa);
    detail::Piece piece = job.start.piece;
    const detail::Plan plan = kernels.plan(request, piece.origin.kind);
    const detail::Shape shape = plan.shape;
    const u64 block = block_values / shape.gives();
    std::vector<char> buffer(std::min(block_values, job.layout.extent.values() + 1) *
                             plan.value_size);

    const auto narrowed = [&](std::size_t count) {
        if (is_small(job.layout.type)) {
            kernels.narrow(detail::Narrowing::of(job.request()), buffer.data(), count,
                           buffer.data());
        }
        return count;
    };
    const auto make = [&](detail::AnyEngine engine, u64 first, u64 last) {
        engine.jump(detail::LongCount{first} * shape.draws);
        return narrowed(detail::AttemptRunner{kernels, plan, false}.run_on_threads(
            engine.ref(), last - first, buffer.data(), job.options.threads));
    };
    const auto run = [&](detail::AnyEngine& engine, u64 attempts, u64 index) {
        u64 made = shape.rejects ? 0 : attempts * shape.gives();
        if (shape.rejects) { // A rank's place depends on how many values those before it have.
            for (u64 done = 0; done < attempts; done += block * ranks.count) {
                const u64 part = std::min(block * ranks.count, attempts - done);
                const u64 values = make(engine, done + ranks.start(ranks.own, part),
                                        done + ranks.start(ranks.own + 1, part));
                file.write(index + made + ranks.sum_before(values), buffer.data(), values);
                made += ranks.reduce(values, MPI_SUM);
            }
        } else {
            const u64 end = ranks.start(ranks.own + 1, attempts);
            for (u64 first = ranks.start(ranks.own, attempts); first < end; first += block) {
                file.write(index + first * shape.gives(), buffer.data(),
                           make(engine, first, std::min(first + block, end)));
            }
        }
        engine.jump(detail::LongCount{attempts} * shape.draws);
        return made;
    };
    const auto draw_one = [&](detail::Cursor& cursor, u64 index) {
        const bool drawn = kernels.draw(cursor, request, buffer.data());
        file.write(index, buffer.data(), narrowed(drawn && ranks.own == 0 ? 1 : 0));
        return drawn;
    };
    piece.cursor = fill_in_bulk(piece, shape, job.layout.extent.values(), draw_one, run);
    return save(piece);
}

/// Each rank takes a run of whole rows: of substreams side by side, Sobol points or vectors.
std::string write_rows(const Ranks& ranks, const OutputJob& job, const SharedFile& file) {
    const u64 columns = job.layout.extent.columns.value_or(1);
    const auto source_at = [&](u64 row) {
        Source source(job.start, job.request(), job.options);
        source.skip_values(row * columns);
        return source;
    };
    const u64 rows = job.layout.extent.rows;
    Source source = source_at(ranks.start(ranks.own, rows));
    std::vector<char> buffer(block_values * size_of(job.layout.type));
    const u64 end = ranks.start(ranks.own + 1, rows) * columns;
    for (u64 done = ranks.start(ranks.own, rows) * columns; done < end;) {
        const std::size_t count = source.next(buffer.data(), std::min(block_values, end - done));
        file.write(done, buffer.data(), count);
        done += count;
    }
    return source_at(rows).save();
}

} // namespace

int generate_on_ranks(const Arguments& arguments) {
    const Ranks ranks(MPI_COMM_WORLD);
    Arguments shared = arguments;
    if (!arguments.has("--threads")) {
        shared.set("--threads", "1");
    }
    const u64 stripes = read_stripes(arguments, ranks);
    OutputJob job = read_output_job(shared);
    if (is_text(job.layout.format) || os::is_stream(job.path) || job.start.classic ||
        wants_gpu(arguments)) {
        throw std::invalid_argument("lanerng-mpi writes a .npy or raw file, from one of the main "
                                    "engines, on CPUs: give -o FILE");
    }
    Source(job.start, job.request(), job.options).check(job.layout.extent);
    job.announce();
    if (job.start.system_seed) {
        shared.set("--seed", ranks.broadcast(std::to_string(*job.start.system_seed)));
        job = read_output_job(shared);
    }

    std::optional<OutputFile> state_file;
    if (const auto path = arguments.get("--save-state"); path && ranks.own == 0) {
        state_file.emplace(*path);
    }
    SharedFile file(ranks, job, stripes);
    const bool has_rows =
        job.start.columns || job.start.sobol || job.distribution.info().has_vectors;
    const std::string state =
        has_rows ? write_rows(ranks, job, file) : write_sequence(ranks, job, file);
    if (state_file) {
        state_file->write(state + "\n");
        state_file->sync();
    }
    file.commit(arguments.has("--save-state"));
    if (state_file) {
        state_file->commit();
    }
    return 0;
}

} // namespace lanerng::cli
