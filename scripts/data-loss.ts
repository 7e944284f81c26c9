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
  /** Each table that loses one column and gains one, which is how Prisma sees a renamed field. */
  readonly renames: readonly Rename[];
}

export async function risksIn(sql: string): Promise<Risks> {
  const { stmts = [] } = await parse(sql || ' ');
  const losses: string[] = [];
  const renames: Rename[] = [];
  for (const stmt of stmts.flatMap((raw) => raw.stmt ?? [])) {
    if ('DropStmt' in stmt && stmt.DropStmt.removeType === 'OBJECT_TABLE') {
      for (const table of stmt.DropStmt.objects ?? []) {
        losses.push(`It drops the table "${nameOf(table)}", with all its rows.`);
      }
    }
    if (!('AlterTableStmt' in stmt)) continue;
    const { relation: { relname: table = '' } = {}, cmds = [] } = stmt.AlterTableStmt;
    const dropped = columnsIn(cmds, 'AT_DropColumn');
    const added = columnsIn(cmds, 'AT_AddColumn');
    for (const column of dropped) {
      losses.push(`It drops the column "${table}"."${column}", with all its values.`);
    }
    for (const column of columnsIn(cmds, 'AT_AlterColumnType')) {
      losses.push(`It changes the type of "${table}"."${column}", which may change its values.`);
    }
    const [from, to] = [dropped, added].map(([only, other]) => (other ? undefined : only));
    if (from && to && from !== to) renames.push({ table, from, to });
  }
  return { losses, renames };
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
  return 'String' in node ? (node.String.sval ?? '') : '';
}
