import type { Database } from '../db/client.js';
import type { Invoice as Row, Prisma } from '../db/generated/client.js';
import type { Page } from '../db/paging.js';
import { findPage, rowId } from '../db/queries.js';
import type { Invoice, InvoiceInput, InvoiceQuery, InvoiceStatus } from './invoice.schema.js';

/** Each write carries its condition on the status, so that racing requests cannot both win. */
export class InvoiceDao {
  constructor(private readonly db: Database) {}

  findPage(query: InvoiceQuery): Promise<Page<Invoice>> {
    return this.db.query(({ invoice }) =>
      findPage(query, {
        unique: ['id', 'number'],
        count: () => invoice.count(),
        read: async (window) => (await invoice.findMany(window)).map(fromRow),
      }),
    );
  }

  async findById(id: bigint): Promise<Invoice | null> {
    const row = await this.db.lookUp(({ invoice }) =>
      invoice.findUnique({ where: { id: rowId(id) } }),
    );
    return row && fromRow(row);
  }

  async insert(input: InvoiceInput): Promise<Invoice> {
    return fromRow(await this.db.query(({ invoice }) => invoice.create({ data: toRow(input) })));
  }

  updateIfOpen(id: bigint, input: InvoiceInput): Promise<Invoice> {
    return this.#writeIfOpen(id, toRow(input));
  }

  setStatusIfOpen(id: bigint, status: InvoiceStatus): Promise<Invoice> {
    return this.#writeIfOpen(id, { status });
  }

  async deleteUnlessPaid(id: bigint): Promise<Invoice> {
    const where = { id: rowId(id), status: { not: 'PAID' } } as const;
    return fromRow(await this.db.query(({ invoice }) => invoice.delete({ where })));
  }

  async #writeIfOpen(id: bigint, data: Prisma.InvoiceUpdateInput): Promise<Invoice> {
    const where = { id: rowId(id), status: 'OPEN' } as const;
    return fromRow(await this.db.query(({ invoice }) => invoice.update({ where, data })));
  }
}

function toRow({ name, number, amount, dueDate }: InvoiceInput): Prisma.InvoiceCreateInput {
  return {
    name,
    number,
    amount: amount.toFixed(2),
    dueDate: dueDate === null ? null : new Date(`${dueDate}T00:00:00Z`),
  };
}

/** Members are named one by one, so that a new column is not published by accident. */
function fromRow(row: Row): Invoice {
  const { id, name, number, status, createdAt, updatedAt } = row;
  const dueDate = row.dueDate?.toISOString().slice(0, 10) ?? null;
  return { id, name, number, amount: row.amount.toNumber(), dueDate, status, createdAt, updatedAt };
}
