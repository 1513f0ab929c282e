import type { ColumnType, Row } from '../pipe.ts';

/** Turns a resource's rows into flat JSON objects, and learns the types of the undeclared columns. */
export interface RowEncoder {
  rowToJson(row: Row): string;
  inferred(): Record<string, ColumnType>;
}

export interface Declaration {
  name: string;
  /** Column names. Empty where rows are told apart by their content. */
  key: string[];
  columns: Record<string, ColumnType>;
}

export interface Shape {
  key: string[];
  columns: Record<string, ColumnType>;
}

export const maxColumns = 2_000;
