import type { Contracts } from '../advice/index.js';
import type { Page } from '../db/paging.js';
import type { VersionCondition, Versioned } from '../db/versions.js';
import { DuplicateKey, RecordMissing } from '../errors/dao.errors.js';
import { EditConflict, ServiceFailure } from '../errors/service.errors.js';
import { isolated } from '../text/direction.js';
import type { InvoiceDao } from './invoice.dao.js';
import { InvoiceNotFound, InvoiceNotOpen, InvoiceNumberTaken } from './invoice.errors.js';
import type { Invoice, InvoiceInput, InvoiceQuery, InvoiceStatus } from './invoice.schema.js';

/** One way to change an invoice. */
interface Action {
  /** The statuses that forbid it. */
  readonly refusedWhen: readonly InvoiceStatus[];
  /** Ends the sentence "It can no longer be …". */
  readonly verb: string;
}

export const EDIT: Action = { refusedWhen: ['PAID', 'VOID'], verb: 'changed' };
export const PAY: Action = { refusedWhen: ['PAID', 'VOID'], verb: 'paid' };
export const MAKE_VOID: Action = { refusedWhen: ['PAID', 'VOID'], verb: 'voided' };
export const DELETE: Action = { refusedWhen: ['PAID'], verb: 'deleted' };

export class InvoiceService {
  constructor(
    private readonly dao: InvoiceDao,
    private readonly contracts: Contracts,
  ) {}

  list(query: InvoiceQuery): Promise<Page<Versioned<Invoice>>> {
    return this.dao.findPage(query);
  }

  async get(id: bigint): Promise<Versioned<Invoice>> {
    const invoice = await this.dao.findById(id);
    if (!invoice) throw new InvoiceNotFound(id);
    this.contracts.invariant('an invoice is for whole cents', () => isWholeCents(invoice.amount));
    return invoice;
  }

  /** The invoice, unless its status forbids the action. This only warns early: the write checks again. */
  async getFor(action: Action, id: bigint): Promise<Versioned<Invoice>> {
    const invoice = await this.get(id);
    assertAllowed(action, invoice);
    return invoice;
  }

  create(input: InvoiceInput): Promise<Versioned<Invoice>> {
    return this.#save(input, () => this.dao.insert(input).catch(onFailedWrite));
  }

  update(
    id: bigint,
    input: InvoiceInput,
    condition?: VersionCondition,
  ): Promise<Versioned<Invoice>> {
    return this.#save(input, () =>
      this.dao.updateIfOpen(id, input, condition).catch(this.#onFailedChange(id, EDIT, condition)),
    );
  }

  pay(id: bigint, condition?: VersionCondition): Promise<Versioned<Invoice>> {
    return this.#close(id, 'PAID', PAY, condition);
  }

  void(id: bigint, condition?: VersionCondition): Promise<Versioned<Invoice>> {
    return this.#close(id, 'VOID', MAKE_VOID, condition);
  }

  async delete(id: bigint, condition?: VersionCondition): Promise<void> {
    const gone = await this.dao
      .deleteUnlessPaid(id, condition)
      .catch(this.#onFailedChange(id, DELETE, condition));
    this.contracts.ensures('no paid invoice is deleted', () => gone.status !== 'PAID');
  }

  async #save(
    input: InvoiceInput,
    write: () => Promise<Versioned<Invoice>>,
  ): Promise<Versioned<Invoice>> {
    // Binding has already refused such an amount. One that gets here comes from a caller's bug.
    this.contracts.requires('the amount is positive', () => input.amount > 0);
    this.contracts.requires('the amount is in whole cents', () => isWholeCents(input.amount));
    const saved = await write();
    this.contracts.ensures(
      'the amount and due date are stored exactly',
      () => saved.amount === input.amount && saved.dueDate === input.dueDate,
    );
    return saved;
  }

  async #close(
    id: bigint,
    status: 'PAID' | 'VOID',
    action: Action,
    condition?: VersionCondition,
  ): Promise<Versioned<Invoice>> {
    const closed = await this.dao
      .setStatusIfOpen(id, status, condition)
      .catch(this.#onFailedChange(id, action, condition));
    this.contracts.ensures(`the invoice is ${status}`, () => closed.status === status);
    return closed;
  }

  /** If the write matched no row, look the invoice up to learn whether it is missing, closed or changed. */
  #onFailedChange(
    id: bigint,
    action: Action,
    condition?: VersionCondition,
  ): (cause: unknown) => Promise<never> {
    return async (cause) => {
      if (!(cause instanceof RecordMissing)) return onFailedWrite(cause);
      const invoice = await this.dao.findById(id);
      if (!invoice) throw new InvoiceNotFound(id, { cause });
      assertAllowed(action, invoice, { cause });
      // If no version was given, the invoice can only have been created just after the write.
      throw condition ? new EditConflict('invoice', { cause }) : new InvoiceNotFound(id, { cause });
    };
  }
}

function assertAllowed(action: Action, invoice: Invoice, options?: ErrorOptions): void {
  if (action.refusedWhen.includes(invoice.status)) throw notOpenFor(action, invoice, options);
}

export function notOpenFor(
  { verb }: Action,
  { number, status }: Pick<Invoice, 'number' | 'status'>,
  options?: ErrorOptions,
): InvoiceNotOpen {
  const state = `Invoice ${isolated(number)} is already ${status.toLowerCase()}.`;
  return new InvoiceNotOpen(`${state} It can no longer be ${verb}.`, options);
}

function onFailedWrite(cause: unknown): never {
  if (cause instanceof DuplicateKey && cause.column === 'number') {
    throw new InvoiceNumberTaken({ cause });
  }
  throw new ServiceFailure('The invoice could not be written.', { cause });
}

function isWholeCents(amount: number): boolean {
  return Number(amount.toFixed(2)) === amount;
}
