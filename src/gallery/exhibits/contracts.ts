import { contracts, type Contracts } from '../../advice/index.js';
import { watched } from '../../monitoring/origin.js';
import { BUG, demoController, scenariosIn, type Exhibit } from '../scenario.js';

const scenarios = scenariosIn(import.meta.url, [
  {
    ...BUG,
    title: 'A broken precondition',
    path: '/demo/contracts/precondition',
    spring: 'Assert.isTrue',
    lesson: "The controller passed what it should have refused. That is our bug, not the client's.",
  },
  {
    ...BUG,
    title: 'A broken postcondition',
    path: '/demo/contracts/postcondition',
    spring: 'Assert.state',
    lesson: 'Splitting 100 cents three ways lost one. The method catches its own mistake.',
  },
  {
    ...BUG,
    title: 'A broken invariant',
    path: '/demo/contracts/invariant',
    spring: 'Assert.state',
    lesson: 'The ledger no longer balances, so nothing that it says can be trusted.',
  },
]);

class Ledger {
  readonly #entries = [500, -499];

  constructor(private readonly contracts: Contracts) {}

  split(cents: number, parts: number): number[] {
    this.contracts.requires('there is something to split', () => cents > 0);
    const shares = Array.from({ length: parts }, () => Math.floor(cents / parts));
    this.contracts.ensures('the shares add up to the whole', () => sum(shares) === cents);
    return shares;
  }

  entries(): readonly number[] {
    this.contracts.invariant('debits equal credits', () => sum(this.#entries) === 0);
    return this.#entries;
  }
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}

export function contractExhibit(enabled: boolean): Exhibit {
  const ledger = watched('service', new Ledger(contracts(enabled)));
  const routes = demoController({ name: 'ledger', prefix: '/contracts' })
    .get('/precondition', (_req, res) => res.json(ledger.split(-90, 3)))
    .get('/postcondition', (_req, res) => res.json(ledger.split(100, 3)))
    .get('/invariant', (_req, res) => res.json(ledger.entries()));

  return {
    title: 'Contracts',
    intro: enabled
      ? 'Assertions that the program makes about itself. A failed one is a bug, so it is always a 500.'
      : 'CONTRACTS is off, so these bugs go unnoticed and there is no failure to show.',
    scenarios: enabled ? scenarios : [],
    controllers: [routes],
  };
}
