export interface PageRequest<Field extends string> {
  readonly pageNo: number;
  readonly pageSize: number;
  readonly sortBy: Field;
  readonly sortDir: 'asc' | 'desc';
}

export interface Page<Item> {
  readonly content: readonly Item[];
  readonly pageNo: number;
  readonly pageSize: number;
  readonly totalElements: number;
  readonly totalPages: number;
  readonly last: boolean;
}

export function pageOf<Item>(
  content: readonly Item[],
  { pageNo, pageSize }: PageRequest<string>,
  totalElements: number,
): Page<Item> {
  const totalPages = Math.ceil(totalElements / pageSize);
  return { content, pageNo, pageSize, totalElements, totalPages, last: pageNo + 1 >= totalPages };
}
