#pragma once

#include <cstddef>

namespace lanerng::detail {

/// `requested`, or for 0 the cores that this process may use.
unsigned thread_count(unsigned requested);

/// Calls task(context, i) for each i below `count`, on up to `threads` threads, the caller among
/// them. Tasks start in order. After an exception no more start, and the one from the lowest i
/// reaches the caller. Workers inherit the caller's floating-point mode.
///
/// The threads live only for the call, so there is no pool for fork() to break. If the system
/// refuses a thread, the others do its share.
void run_tasks(std::size_t count, unsigned threads, void (*task)(void*, std::size_t),
               void* context);

template <class Task> void for_each_task(std::size_t count, unsigned threads, Task task) {
    run_tasks(
        count, threads, [](void* context, std::size_t i) { (*static_cast<Task*>(context))(i); },
        &task);
}

} // namespace lanerng::detail
