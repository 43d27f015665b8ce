import { getHeapStatistics, setFlagsFromString } from "node:v8";

const LARGE_BYTES = 96 * 2 ** 20;

/**
 * On a machine with memory to spare, V8 lets the heap grow to four times what is live, which for a million cases is a
 * gigabyte. Once the heap is large, this has it collected sooner. Small suites keep the quicker default.
 */
export function keepLargeHeapTight(): void {
  const timer = setInterval(() => {
    if (getHeapStatistics().used_heap_size < LARGE_BYTES) return;
    setFlagsFromString("--heap-growing-percent=20");
    clearInterval(timer);
  }, 100).unref();
}
