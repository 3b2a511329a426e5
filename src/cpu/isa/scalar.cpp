#include "make_table.hpp"

namespace lanerng::detail {
namespace {

struct InstructionSet {
    using FormulaLanes = Scalar<double, InstructionSet>;
    using MrgLanes = FormulaLanes;
    using ShortMrgLanes = MrgLanes;
    using LehmerLanes = FormulaLanes;
    using ColumnLanes = FormulaLanes;

    static void stream_line(char* to, const char* from) { __builtin_memcpy(to, from, 64); }
    static void finish_streaming() {}
};

} // namespace

constinit const Kernels scalar_kernels = make_kernels<InstructionSet>(Catalogue{});

} // namespace lanerng::detail
