import type { Prisma } from './generated/client.js';

type IntegerKey<Where> = { readonly [Column in keyof Where]: number | bigint };

interface FindsByInteger<Model> {
  readonly findUnique: <Args extends Prisma.Args<Model, 'findUnique'>>(
    args: Prisma.SelectSubset<Args, Prisma.Args<Model, 'findUnique'>> & {
      readonly where: IntegerKey<Args['where']>;
    },
  ) => PromiseLike<Prisma.Result<Model, Args, 'findUnique'>>;
}

/** Only `findUnique` by an integer, since Prisma matches merged rows in JavaScript, where it would miss an upper-case UUID. */
export type Lookups = {
  readonly [Name in Uncapitalize<Prisma.ModelName>]: FindsByInteger<Prisma.TransactionClient[Name]>;
};
