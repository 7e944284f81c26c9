import type { Handler, Model } from '../advice/index.js';

/**
 * A controller-level handler that answers any failure to save by showing the form again, with all
 * that was typed. The status, message and field errors stay those of the error itself.
 */
export function backToForm(view: string): Handler {
  return function showFormAgain(_error, { req }) {
    const values = req.body as Model | undefined;
    return values && { view, model: { values, id: req.params.id } };
  };
}
