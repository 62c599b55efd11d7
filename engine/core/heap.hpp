// Makes the first use of memory cheap, for a program that may live for only milliseconds.
#pragma once

namespace simrun {

/// Asks for huge pages under the next few megabytes that malloc hands out. One fault then does the
/// work of 512, and faults are most of what a short run costs. The system is free to decline.
/// This changes malloc's settings for the whole process, so only a program's `main` calls it.
void start_heap_on_huge_pages();

}  // namespace simrun
