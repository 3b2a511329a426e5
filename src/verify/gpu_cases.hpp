// Makes the cases of other_cases.hpp on the current GPU. Only what links lanerng::cuda includes it.
#pragma once

#include "distributions/names.hpp"
#include "other_cases.hpp"

#include <lanerng/cuda/arrays.hpp>
#include <lanerng/cuda/integrate.hpp>
#include <lanerng/verify.hpp>

namespace lanerng::detail::golden {

class GpuCases {
public:
    /// What it gives must not outlive it.
    decltype(OtherPath::others) all() {
        add_batches();
        add_formulas();
        add_orders();
        return std::move(cases_);
    }

private:
    static constexpr std::size_t count = 3 * golden_triples;

    /// The copy lasts until the case is over.
    template <class T> const T* uploaded(const std::vector<T>& list) {
        const Gpu::Memory& memory = inputs_.emplace_back(gpu_->allocate(list.size() * sizeof(T)));
        gpu_->write(memory.get(), list.data(), list.size() * sizeof(T));
        return static_cast<const T*>(memory.get());
    }

    template <class At> auto column_of(At at, std::size_t size = count) {
        std::vector<decltype(at(0))> list(size);
        std::ranges::generate(list, [&, i = std::size_t{0}]() mutable { return at(i++); });
        return uploaded(list);
    }

    /// make(out) fills device memory.
    template <class T, class Make> void add(const std::string& name, Make make) {
        cases_[name + "/" + name_of(output_type_of<T>)] = [this, make](void* out) {
            const Gpu::Memory values = gpu_->allocate(count * sizeof(T));
            make(static_cast<T*>(values.get()));
            gpu_->read(out, values.get(), count * sizeof(T));
            inputs_.clear();
        };
    }

    KeyedBatch batch() {
        const auto id_at = [](std::size_t column) { return golden_id(column); };
        return cuda::at(golden_keyed, column_of(id_at, golden_triples), golden_triples,
                        golden_step);
    }

    template <class T, class D> void add_batch(const char* name) {
        add<T>(name, [this](T* out) {
            KeyedBatch ids = batch();
            cuda::fill(ids, out, count, D{});
        });
    }

    /// source() gives a generator or a batch, and at(i) value i's first parameter.
    template <class T, class D, class Source, class At>
    void add_each(const char* name, Source source, At at) {
        add<T>(name, [=, this](T* out) {
            auto own = source();
            cuda::fill_each<D>(own, out, count, {column_of(at)});
        });
    }

    void add_batches() {
        add_batch<double, Uniform>("keyed/uniform");
        add_batch<double, Normal>("keyed/normal");
        add_batch<float, Normal>("keyed/normal");
        add_batch<double, Beta>("keyed/beta");
        const auto ids = [this] { return batch(); };
        const auto rng = [] { return Generator{golden_seed}; };
        const auto size = [](std::size_t i) { return varied<Poisson>(i).mean; };
        add_each<double, Gamma>("keyed/gamma(each)", ids, size);
        add_each<i32, Poisson>("keyed/poisson(each)", ids, size);
        add_each<float, Normal>("changing/normal", rng, size);
        add_each<i64, Geometric>("changing/geometric", rng,
                                 [](std::size_t i) { return varied_chance(i).p; });
    }

    void add_formulas() {
        for (u32 op = 0; op < operation_count; ++op) {
            add<double>(std::string("formula/") + operation_list[op].name, [op, this](double* out) {
                const auto x = golden_operands(count);
                cuda::evaluate(formula_of(static_cast<Op>(op)),
                               {uploaded(x[0]), uploaded(x[1]), uploaded(x[2])}, out, count);
            });
        }
        add<double>("formula/samples", [](double* out) {
            Generator rng{golden_seed};
            cuda::fill(rng, out, count, golden_model());
        });
        cases_["formula/estimates/f64"] = [](void* out) {
            make_estimates_by({static_cast<double*>(out), count},
                              [](auto& rng, const IntegrationOptions& options) {
                                  return options.method == IntegrationMethod::vegas
                                             ? lanerng::expectation(rng, golden_model(), options)
                                             : cuda::expectation(rng, golden_model(), options);
                              });
        };
    }

    void add_orders() {
        for (const u64 size : golden_sizes) {
            add<i64>("permutation/" + std::to_string(size), [size, this](i64* out) {
                cuda::take(Permutation(size, golden_seed), uploaded(golden_places(size)), out,
                           count);
            });
        }
        for (const std::size_t length : golden_lengths) {
            for (const Chances form : {Chances::weights, Chances::logits}) {
                add<i64>("categorical/" + name_of_choices(length, form), [=, this](i64* out) {
                    Generator rng{golden_seed};
                    cuda::categorical(rng, out, count, uploaded(golden_rows(length)), length, form);
                });
            }
        }
    }

    std::unique_ptr<Gpu> gpu_ = open_gpu(nullptr);
    std::vector<Gpu::Memory> inputs_;
    decltype(OtherPath::others) cases_;
};

} // namespace lanerng::detail::golden
