import type { Declaration } from '../advice/index.js';
import { Conflict, NotFound, ValueTaken } from '../errors/service.errors.js';

export class InvoiceNotFound extends NotFound {
  static override readonly declares: Declaration = {
    status: 404,
    code: 'INVOICE_NOT_FOUND',
    meaning: 'No invoice has this id. It may have been deleted.',
    remedy: 'Check the id, or look for the invoice in the list of invoices.',
  };

  constructor(id: bigint, options?: ErrorOptions) {
    super('Invoice', id, options);
  }
}

export class InvoiceNumberTaken extends ValueTaken {
  static override readonly declares: Declaration = {
    status: 409,
    code: 'INVOICE_NUMBER_TAKEN',
    meaning: 'Another invoice has this number.',
    remedy: 'Choose a different number, or check whether this invoice was already entered.',
  };

  constructor(options?: ErrorOptions) {
    super('invoice', 'number', options);
  }
}

export class InvoiceNotOpen extends Conflict {
  static override readonly declares: Declaration = {
    status: 409,
    code: 'INVOICE_NOT_OPEN',
    meaning: 'Only an open invoice can be changed, paid or voided. A paid one cannot be deleted.',
    remedy: 'Load the invoice again to see its status. Someone else may have paid or voided it.',
  };
}
