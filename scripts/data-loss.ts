// What a migration's SQL would do to the data that is stored.
import { parse, type AlterTableCmd, type Node } from 'libpg-query';

export interface Rename {
  readonly table: string;
  readonly from: string;
  readonly to: string;
}

export interface Risks {
  /** A sentence for each table or column whose data may be lost. */
  readonly losses: readonly string[];
  /** How to keep the data, for each kind of thing that is dropped. */
  readonly remedies: readonly string[];
  /** Each table that loses one column and gains one, which is how Prisma sees a renamed field. */
  readonly renames: readonly Rename[];
}

const REMEDIES = {
  table: 'To keep a renamed model, use ALTER TABLE … RENAME TO, or @@map it to its old table.',
  column: 'To keep a renamed field, use ALTER TABLE … RENAME COLUMN instead.',
  type: 'To keep a field whose type has changed, use ALTER COLUMN … TYPE … USING instead.',
  enumValue: 'To keep a renamed value of an enum, use ALTER TYPE … RENAME VALUE instead.',
  enum: 'To keep a renamed enum, use ALTER TYPE … RENAME TO, or @@map it to its old type.',
};

export async function risksIn(sql: string): Promise<Risks> {
  const { stmts = [] } = await parse(sql || ' ');
  const losses: string[] = [];
  const remedies = new Set<string>();
  const renames: Rename[] = [];
  for (const stmt of stmts.flatMap((raw) => raw.stmt ?? [])) {
    if ('DropStmt' in stmt && stmt.DropStmt.removeType === 'OBJECT_TABLE') {
      for (const table of stmt.DropStmt.objects ?? []) {
        losses.push(`It drops the table "${nameOf(table)}", with all its rows.`);
        remedies.add(REMEDIES.table);
      }
    }
    if ('DropStmt' in stmt && stmt.DropStmt.removeType === 'OBJECT_TYPE') {
      // To take a value from an enum, Prisma makes a new type, and drops the other as `<name>_old`.
      const losesValue = stmt.DropStmt.objects?.some((type) => nameOf(type).endsWith('_old'));
      remedies.add(losesValue ? REMEDIES.enumValue : REMEDIES.enum);
    }
    if (!('AlterTableStmt' in stmt)) continue;
    const { relation: { relname: table = '' } = {}, cmds = [] } = stmt.AlterTableStmt;
    const dropped = columnsIn(cmds, 'AT_DropColumn');
    const added = columnsIn(cmds, 'AT_AddColumn');
    for (const column of dropped) {
      losses.push(`It drops the column "${table}"."${column}", with all its values.`);
      remedies.add(added.includes(column) ? REMEDIES.type : REMEDIES.column);
    }
    for (const column of columnsIn(cmds, 'AT_AlterColumnType')) {
      losses.push(`It changes the type of "${table}"."${column}", which may change its values.`);
    }
    const [from, to] = [dropped, added].map(([only, other]) => (other ? undefined : only));
    if (from && to && from !== to) renames.push({ table, from, to });
  }
  return { losses, remedies: [...remedies], renames };
}

function columnsIn(commands: readonly Node[], kind: AlterTableCmd['subtype']): string[] {
  return commands.flatMap((node) => {
    if (!('AlterTableCmd' in node) || node.AlterTableCmd.subtype !== kind) return [];
    const { name, def } = node.AlterTableCmd;
    return name ?? (def && 'ColumnDef' in def ? (def.ColumnDef.colname ?? []) : []);
  });
}

function nameOf(node: Node): string {
  if ('List' in node) return (node.List.items ?? []).map(nameOf).join('"."');
  if ('TypeName' in node) return (node.TypeName.names ?? []).map(nameOf).join('"."');
  return 'String' in node ? (node.String.sval ?? '') : '';
}
