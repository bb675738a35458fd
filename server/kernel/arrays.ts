/** Bare arrays in linear memory. They are freed all at once or never: each circuit gets an instance of its own. */

const PAGE_BITS: u64 = 16;
let top = __heap_base as u64;
/** The memory below this has been used before. */
let dirty: u64 = 0;

export function freeAll(): void {
  dirty = max(dirty, top);
  top = __heap_base as u64;
}

/** Zeroed, and aligned to a cache line. Traps when the memory cannot grow. */
export function allocate(bytes: usize): usize {
  const start = reserve(bytes);
  if ((start as u64) < dirty) memory.fill(start, 0, bytes);
  return start;
}

/** As `allocate`, with any contents. */
export function reserve(bytes: usize): usize {
  const start = (top + 63) & ~63;
  top = start + bytes;
  const missing = ((top >> PAGE_BITS) as i32) + 1 - memory.size();
  if (missing > 0 && memory.grow(missing) < 0) unreachable();
  return start as usize;
}

@unmanaged
export class Table<T> {
  @inline
  @operator("[]")
  get(index: i32): T {
    return load<T>(changetype<usize>(this) + ((index as usize) << alignof<T>()));
  }

  @inline
  @operator("[]=")
  set(index: i32, value: T): void {
    store<T>(changetype<usize>(this) + ((index as usize) << alignof<T>()), value);
  }
}

export function table<T>(length: i32): Table<T> {
  return changetype<Table<T>>(allocate((length as usize) << alignof<T>()));
}
