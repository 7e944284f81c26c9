import type { Database } from '../db/client.js';
import type { Invoice as Row, Prisma } from '../db/generated/client.js';
import type { Page } from '../db/paging.js';
import { findPage, rowId } from '../db/queries.js';
import {
  atVersion,
  NEXT_REVISION,
  versionOf,
  type VersionCondition,
  type Versioned,
} from '../db/versions.js';
import type { Invoice, InvoiceInput, InvoiceQuery, InvoiceStatus } from './invoice.schema.js';

/** Each write carries its conditions on the status and version, so that racing requests cannot both win. */
export class InvoiceDao {
  constructor(private readonly db: Database) {}

  findPage(query: InvoiceQuery): Promise<Page<Versioned<Invoice>>> {
    return this.db.query(({ invoice }) =>
      findPage(query, {
        unique: ['id', 'number'],
        count: () => invoice.count(),
        read: async (window) => (await invoice.findMany(window)).map(fromRow),
      }),
    );
  }

  async findById(id: bigint): Promise<Versioned<Invoice> | null> {
    const row = await this.db.lookUp(({ invoice }) =>
      invoice.findUnique({ where: { id: rowId(id) } }),
    );
    return row && fromRow(row);
  }

  async insert(input: InvoiceInput): Promise<Versioned<Invoice>> {
    return fromRow(await this.db.query(({ invoice }) => invoice.create({ data: toRow(input) })));
  }

  updateIfOpen(
    id: bigint,
    input: InvoiceInput,
    condition?: VersionCondition,
  ): Promise<Versioned<Invoice>> {
    return this.#writeIfOpen(id, toRow(input), condition);
  }

  setStatusIfOpen(
    id: bigint,
    status: InvoiceStatus,
    condition?: VersionCondition,
  ): Promise<Versioned<Invoice>> {
    return this.#writeIfOpen(id, { status }, condition);
  }

  async deleteUnlessPaid(id: bigint, condition?: VersionCondition): Promise<Versioned<Invoice>> {
    const where = { id: rowId(id), status: { not: 'PAID' }, AND: atVersion(condition) } as const;
    return fromRow(await this.db.query(({ invoice }) => invoice.delete({ where })));
  }

  async #writeIfOpen(
    id: bigint,
    changes: Prisma.InvoiceUpdateInput,
    condition?: VersionCondition,
  ): Promise<Versioned<Invoice>> {
    const where = { id: rowId(id), status: 'OPEN', AND: atVersion(condition) } as const;
    const data = { ...changes, ...NEXT_REVISION };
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
function fromRow(row: Row): Versioned<Invoice> {
  const { id, name, number, status, createdAt, updatedAt } = row;
  const dueDate = row.dueDate?.toISOString().slice(0, 10) ?? null;
  const amount = row.amount.toNumber();
  const version = versionOf(row);
  return { id, name, number, amount, dueDate, status, createdAt, updatedAt, version };
}
