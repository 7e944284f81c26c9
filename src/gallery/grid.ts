export const LAYERS = ['controller', 'service', 'dao'] as const;
export const KINDS = ['database', 'custom', 'unknown'] as const;

export type Kind = (typeof KINDS)[number];

const LAYER_NAMES = { controller: 'Controller', service: 'Service', dao: 'DAO' };

const OUTCOMES = {
  database: { label: 'Database failure', status: 500, code: 'DATABASE_ERROR' },
  custom: { label: 'Business rule', status: 422, code: 'BUSINESS_RULE_VIOLATED' },
  unknown: { label: 'Unknown bug', status: 500, code: 'INTERNAL_ERROR' },
};

/** Each layer, with each kind of failure in it. */
export const GRID = LAYERS.map((layer) => ({
  layer,
  name: LAYER_NAMES[layer],
  cells: KINDS.map((kind) => ({ kind, ...OUTCOMES[kind] })),
}));
