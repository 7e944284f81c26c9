import { Fault, type Declaration, type Layer } from '../advice/index.js';

abstract class ServiceError extends Fault {
  static override readonly layer: Layer = 'service';
}

/** Says what the service was doing. It declares no status, so its cause decides the answer. */
export class ServiceFailure extends ServiceError {}

abstract class NotFound extends ServiceError {
  constructor(resource: string, id: bigint, options?: ErrorOptions) {
    super(`${resource} not found with id : '${id}'`, options);
  }
}

/** The request clashes with what is stored. */
export abstract class Conflict extends ServiceError {}

abstract class ValueTaken extends Conflict {
  constructor(resource: string, field: string, options?: ErrorOptions) {
    const message = `Another ${resource} already has this ${field}. Choose a different one.`;
    super(message, { ...options, errors: [{ field, code: 'taken', message }] });
  }
}

export class BusinessRuleViolated extends ServiceError {
  static override readonly declares: Declaration = {
    status: 422,
    code: 'BUSINESS_RULE_VIOLATED',
    meaning: 'The request is well formed, but breaks a business rule that has no code of its own.',
    remedy: 'Read the rule in the message, and change the request to fit it.',
  };
}

export class PostNotFound extends NotFound {
  static override readonly declares: Declaration = {
    status: 404,
    code: 'POST_NOT_FOUND',
    meaning: 'No post has this id. It may have been deleted.',
    remedy: 'Check the id, or look for the post in the list of posts.',
  };

  constructor(id: bigint, options?: ErrorOptions) {
    super('Post', id, options);
  }
}

export class PostTitleTaken extends ValueTaken {
  static override readonly declares: Declaration = {
    status: 409,
    code: 'POST_TITLE_TAKEN',
    meaning: 'Another post has this title.',
    remedy: 'Choose a different title, or edit the post that has it.',
  };

  constructor(options?: ErrorOptions) {
    super('post', 'title', options);
  }
}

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
    remedy: 'Load the invoice again to see its status. Someone else may have got there first.',
  };
}
