import type { Handler } from '../advice/index.js';
import { submittedForm } from './binding/bind.js';

/**
 * A controller-level handler that answers any failure to save by showing the form again, with all
 * that was typed. The status, message and field errors stay those of the error itself.
 * It declines where no form was read.
 */
export function backToForm(view: string): Handler {
  return function showFormAgain(_error, { req }) {
    const values = submittedForm(req);
    return values && { view, model: { values, id: req.params.id } };
  };
}
