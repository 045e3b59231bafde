type Test = (value: unknown) => unknown;

const ITERATOR_METHODS = {
  some(this: Iterable<unknown>, test: Test): boolean {
    return [...this].some(test);
  },
  find(this: Iterable<unknown>, test: Test): unknown {
    return [...this].find(test);
  },
};

const BUFFER_METHODS = {
  transferToFixedLength(this: ArrayBuffer, length: number): ArrayBuffer {
    const copy = new Uint8Array(length);
    copy.set(new Uint8Array(this, 0, Math.min(length, this.byteLength)));
    return copy.buffer;
  },
};

/** pdf.js needs a few built-ins that arrived after Node 20. Those that exist are left alone. */
export function supplyBuiltIns(): void {
  const iteratorPrototype = Object.getPrototypeOf(Object.getPrototypeOf([].values())) as object;
  function Iterator(): void {}
  Iterator.prototype = iteratorPrototype;
  supply(globalThis, { Iterator });
  supply(iteratorPrototype, ITERATOR_METHODS);
  supply(ArrayBuffer.prototype, BUFFER_METHODS);
}

function supply(target: object, members: Record<string, unknown>): void {
  for (const [name, value] of Object.entries(members)) {
    if (name in target) continue;
    Object.defineProperty(target, name, { value, writable: true, configurable: true });
  }
}
