import {
  controller,
  findCause,
  HandlerTimeout,
  mapping,
  RequestError,
  resolver,
  type Controller,
  type Layer,
} from '../../advice/index.js';
import { DataAccessError, DatabaseUnavailable } from '../../errors/dao.errors.js';
import { BusinessRuleViolated } from '../../errors/service.errors.js';
import type { DemoService } from '../demo.service.js';
import { GRID, KINDS, LAYERS, type Kind } from '../grid.js';
import { demoController, scenariosIn, type Exhibit } from '../scenario.js';

function byTable(target: Controller): Pick<Exhibit, 'advices'> {
  const table = mapping(
    { name: 'table', order: 1, appliesTo: { controllers: [target] } },
    {
      rows: [
        [DataAccessError, { view: 'database', status: 500 }],
        [BusinessRuleViolated, { view: 'business', status: 422 }],
      ],
      exclude: [RequestError, DatabaseUnavailable, HandlerTimeout],
      default: { view: '5xx', status: 500 },
    },
  );
  return { advices: [table] };
}

function byResolver(target: Controller): Pick<Exhibit, 'advices'> {
  const options = { name: 'resolver', order: 1, appliesTo: { controllers: [target] } };
  const chooser = resolver(options, function chooseView(error) {
    if (findCause(error, DatabaseUnavailable)) return undefined;
    if (findCause(error, DataAccessError)) return { view: 'database' };
    return { view: error instanceof BusinessRuleViolated ? 'business' : undefined };
  });
  return { advices: [chooser] };
}

function baseController(): Controller {
  return controller({ name: 'base' })
    .on(DataAccessError, { view: 'database' })
    .on(DatabaseUnavailable, { view: 'unavailable' })
    .on(BusinessRuleViolated, { view: 'business' })
    .on([TypeError, RangeError], { view: '5xx' });
}

function failInController(kind: Kind): never {
  const layer = 'controller';
  if (kind === 'custom') throw new BusinessRuleViolated('Orders close at noon.', { layer });
  if (kind === 'unknown') throw new TypeError('The view model is not a function.');
  throw new DataAccessError('The session store lost its table.', { layer });
}

export function layerExhibits(service: DemoService): Exhibit[] {
  const failIn: Record<Layer, (kind: Kind) => unknown> = {
    controller: failInController,
    service: (kind) => service.fail(kind),
    dao: (kind) => service.failInDao(kind),
  };

  function grid(name: string, prefix: string, base?: Controller): Controller {
    const nine = demoController({ name, prefix, extends: base });
    for (const layer of LAYERS) {
      for (const kind of KINDS) nine.get(`/${layer}/${kind}`, () => failIn[layer](kind));
    }
    return nine;
  }

  const mapped = grid('mapped', '/mapping');
  const resolved = grid('resolved', '/resolver');
  return [
    exhibit(grid('layers', '/'), '/demo', {
      title: 'Global advice',
      intro:
        'The kind of error decides the answer. The layer that threw it changes only the log line.',
      spring: '@ControllerAdvice',
    }),
    exhibit(mapped, '/demo/mapping', {
      title: 'Table',
      intro: 'Choose it when the class alone decides, and you want the whole policy at a glance.',
      spring: 'SimpleMappingExceptionResolver',
      strategy: { title: 'Rows, exclusions and a default', start: 'const table' },
      ...byTable(mapped),
    }),
    exhibit(resolved, '/demo/resolver', {
      title: 'Resolver',
      intro: 'Choose it when more than the class decides: a member, a cause, or the request.',
      spring: 'HandlerExceptionResolver',
      strategy: { title: 'One function that sees every error', start: 'const chooser' },
      ...byResolver(resolved),
    }),
    exhibit(grid('heir', '/handler', baseController()), '/demo/handler', {
      title: 'Inherited handlers',
      intro:
        'Choose them when a family of controllers shares answers that the rest should not get.',
      spring: '@ExceptionHandler in a base controller',
      strategy: { title: 'Typed handlers on a base', start: 'function baseController' },
    }),
  ];
}

const LESSONS: Record<Kind, string> = {
  database: 'The client learns only that the database failed. The cause goes to the log.',
  custom: 'An expected error: its message is written for the user, and no stack is logged.',
  unknown: 'Nobody planned for this. The client gets a fixed message, and the log gets the stack.',
};

type GridText = Omit<Exhibit, 'scenarios' | 'controllers'> & { readonly spring: string };

function exhibit(nine: Controller, prefix: string, { spring, ...text }: GridText): Exhibit {
  const texts = GRID.flatMap(({ layer, name, cells }) =>
    cells.map(({ kind, label, status, code }) => ({
      title: `${label} in the ${layer === 'dao' ? name : layer} (${text.title.toLowerCase()})`,
      path: `${prefix}/${layer}/${kind}`,
      status,
      code,
      spring,
      lesson: LESSONS[kind],
    })),
  );
  const scenarios = scenariosIn(import.meta.url, texts);
  return { ...text, scenarios, controllers: [nine] };
}
