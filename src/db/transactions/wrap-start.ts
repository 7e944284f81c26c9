import type { SqlDriverAdapter, SqlDriverAdapterFactory } from '@prisma/driver-adapter-utils';

type Start = SqlDriverAdapter['startTransaction'];

/** The same adapter, except that it starts its transactions with what `wrap` makes of its own way. */
export function wrapStart(
  factory: SqlDriverAdapterFactory,
  wrap: (start: Start) => Start,
): SqlDriverAdapterFactory {
  const connect = async (): Promise<SqlDriverAdapter> => {
    const adapter = await factory.connect();
    adapter.startTransaction = wrap(adapter.startTransaction.bind(adapter));
    return adapter;
  };
  return { provider: factory.provider, adapterName: factory.adapterName, connect };
}
