#pragma once

#include "cpu/kernels/table.hpp"

#define LANERNG_ISA_NAME scalar

namespace lanerng::detail {
namespace {

struct InstructionSet {
    using FormulaLanes = Scalar<double, InstructionSet>;
    using MrgLanes = FormulaLanes;
    using ShortMrgLanes = MrgLanes;
    using WideLanes = FormulaLanes;
    using ShortLanes = FormulaLanes;
    using ColumnLanes = FormulaLanes;
    static constexpr bool weaves = false;

    static void stream_line(char* to, const char* from) { __builtin_memcpy(to, from, 64); }
    static void finish_streaming() {}
};

} // namespace

} // namespace lanerng::detail
