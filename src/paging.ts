export interface Paging {
  limit?: number;
  offset?: number;
}

export interface Paged<T> {
  results: T[];
  total: number;
  /** The `offset` of the next page, if there is one. */
  next?: number;
}

export function paged<T>(all: readonly T[], { limit = 100, offset = 0 }: Paging): Paged<T> {
  const next = offset + limit;
  return {
    results: all.slice(offset, next),
    total: all.length,
    ...(next < all.length && { next }),
  };
}
