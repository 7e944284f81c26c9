import { pageOf, type Page, type PageRequest } from './paging.js';

const LARGEST_ID = 2_147_483_647n;
const NO_ROW = 0;

/** An id too large for its column matches nothing, where the database would raise an error. */
export function rowId(id: bigint): number {
  return id > LARGEST_ID ? NO_ROW : Number(id);
}

interface Window {
  readonly skip: number;
  readonly take: number;
  readonly orderBy: Record<string, 'asc' | 'desc'>[];
}

interface PagedTable<Item> {
  /** Columns that cannot tie. With no tie to break, the database reads their index in order. */
  readonly unique: readonly string[];
  readonly count: () => Promise<number>;
  readonly read: (window: Window) => Promise<readonly Item[]>;
}

export async function findPage<Item>(
  request: PageRequest<string>,
  { unique, count, read }: PagedTable<Item>,
): Promise<Page<Item>> {
  const { pageNo, pageSize: take, sortBy, sortDir } = request;
  const orderBy: Window['orderBy'] = [{ [sortBy]: sortDir }];
  if (!unique.includes(sortBy)) orderBy.push({ id: 'asc' });

  const total = await count();
  const skip = pageNo * take;
  return pageOf(skip < total ? await read({ skip, take, orderBy }) : [], request, total);
}
