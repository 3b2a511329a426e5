// NumPy arrays of any type and layout, read and written where they lie.
#pragma once

#include "state.hpp"

#include <algorithm>
#include <cstring>
#include <span>

namespace lanerng::python {

struct Axis {
    std::size_t length;
    std::ptrdiff_t stride; ///< In bytes.

    [[nodiscard]] std::ptrdiff_t offset(std::size_t index) const {
        return static_cast<std::ptrdiff_t>(index) * stride;
    }
};

inline std::string text_of(const std::vector<Axis>& shape) {
    std::string text;
    for (const Axis& axis : shape) {
        text += (text.empty() ? "" : ", ") + std::to_string(axis.length);
    }
    return "(" + text + (shape.size() == 1 ? ",)" : ")");
}

/// The axes that repeat an array to that shape, by NumPy's rule.
inline std::vector<Axis> broadcast(const std::vector<Axis>& axes, const std::vector<Axis>& shape) {
    std::vector<Axis> result = shape;
    bool fits = axes.size() <= shape.size();
    for (std::size_t k = 1; k <= shape.size(); ++k) {
        const Axis own = k <= axes.size() ? axes[axes.size() - k] : Axis{1, 0};
        Axis& wanted = result[shape.size() - k];
        fits = fits && (own.length == 1 || own.length == wanted.length);
        wanted.stride = own.length == 1 ? 0 : own.stride;
    }
    if (!fits) {
        throw std::invalid_argument("shape mismatch: a parameter of shape " + text_of(axes) +
                                    " cannot be broadcast to " + text_of(shape));
    }
    return result;
}

/// What an array says of itself through NumPy's `__array_struct__`. The caller keeps it alive.
struct ArrayView {
    explicit ArrayView(nb::handle array) {
        struct Interface {
            int two;
            int dimensions;
            char kind;
            int item_size;
            int flags;
            const Py_intptr_t* shape;
            const Py_intptr_t* strides;
            char* data;
        };
        const auto capsule = nb::cast<nb::capsule>(array.attr("__array_struct__"));
        const auto& given = *static_cast<const Interface*>(capsule.data());
        data = given.data;
        kind = given.kind;
        is_native = (given.flags & 0x200) != 0;
        item_size = static_cast<std::size_t>(given.item_size);
        for (int k = 0; k < given.dimensions; ++k) {
            axes.push_back({static_cast<std::size_t>(given.shape[k]), given.strides[k]});
        }
    }

    [[nodiscard]] bool is_readable() const {
        return is_native && (kind == 'f' ? item_size == 4 || item_size == 8
                                         : kind == 'i' || kind == 'u' || kind == 'b');
    }

    /// Calls visit with a zero of its type, which must be readable.
    template <class Visit> void with_type(Visit visit) const {
        const auto by_size = [&]<class... T>(T... zeros) {
            ((sizeof(T) == item_size ? visit(zeros) : void()), ...);
        };
        if (kind == 'f') {
            by_size(float{}, double{});
        } else if (kind == 'i') {
            by_size(std::int8_t{}, std::int16_t{}, std::int32_t{}, i64{});
        } else {
            by_size(std::uint8_t{}, std::uint16_t{}, std::uint32_t{}, u64{});
        }
    }

    char* data;
    char kind;
    bool is_native; ///< Whether it has this machine's byte order.
    std::size_t item_size;
    std::vector<Axis> axes;
};

/// The offsets of the items along some axes, in C order.
class Places {
public:
    explicit Places(std::span<const Axis> axes) {
        for (const Axis& axis : axes) {
            count_ *= axis.length;
            if (axis.length == 1) {
                continue;
            }
            if (last_.length == 1 || last_.stride == axis.offset(axis.length)) {
                last_ = {last_.length * axis.length, axis.stride};
            } else {
                outer_.insert(outer_.begin(), std::exchange(last_, axis));
            }
        }
    }

    [[nodiscard]] std::size_t count() const { return count_; }
    /// Whether last() alone gives every offset.
    [[nodiscard]] bool is_one_run() const { return outer_.empty(); }
    [[nodiscard]] Axis last() const { return last_; }

    /// As few as give the same offsets, from the inside out.
    [[nodiscard]] std::vector<Axis> axes() const {
        std::vector<Axis> all = outer_;
        all.insert(all.begin(), last_);
        return all;
    }

    [[nodiscard]] std::ptrdiff_t offset(std::size_t index) const {
        if (is_one_run()) {
            return last_.offset(index);
        }
        std::ptrdiff_t sum = last_.offset(index % last_.length);
        index /= last_.length;
        for (const Axis& axis : outer_) {
            sum += axis.offset(index % axis.length);
            index /= axis.length;
        }
        return sum;
    }

    /// Cuts `count` items from `first` on into even runs, and calls visit(done, offset, run).
    template <class Visit> void in_runs(std::size_t first, std::size_t count, Visit visit) const {
        for (std::size_t done = 0; done < count;) {
            // Only the first run of each line along the next axis pays for divisions.
            const Axis next = is_one_run() ? Axis{1, 0} : outer_[0];
            std::size_t skipped = (first + done) % last_.length;
            std::ptrdiff_t start = offset(first + done - skipped);
            for (std::size_t k = (first + done) / last_.length % next.length;
                 k < next.length && done < count; ++k, start += next.stride) {
                const std::size_t length = std::min(last_.length - skipped, count - done);
                visit(done, start + last_.offset(skipped), Axis{length, last_.stride});
                done += length;
                skipped = 0;
            }
        }
    }

private:
    std::size_t count_ = 1;
    Axis last_{1, 0};
    std::vector<Axis> outer_; ///< From the inside out.
};

} // namespace lanerng::python
