import { z } from 'zod';
import type { Bus } from '../../lib/bus.ts';
import {
  accountAlias,
  categoryRule,
  changesByKind,
  correctedRow,
  correctionActions as actions,
  correctionKind,
} from '../../lib/contracts/corrections.ts';
import { route, type Route } from '../route.ts';

const corrections = actions['ingestion.listCorrections'].result;
const rules = { path: '/api/category-rules', result: actions['ingestion.listCategoryRules'].result };
const aliases = { path: '/api/accounts/aliases', result: actions['ingestion.listAccounts'].result };
const order = { path: '/api/source-order', result: actions['ingestion.getSourceOrder'].result };

/** What the person changes in imported data. Their own text travels in the query or the body, never in a path. */
export function correctionRoutes(bus: Bus): Route[] {
  return [...rowRoutes(bus), ...ruleRoutes(bus), ...accountRoutes(bus), ...orderRoutes(bus)];
}

function rowRoutes(bus: Bus): Route[] {
  const row = correctedRow.omit({ kind: true });
  return [
    route(
      {
        method: 'GET',
        path: '/api/corrections',
        operationId: 'listCorrections',
        summary: 'List corrections, each with what its source says',
        query: actions['ingestion.listCorrections'].params,
        result: corrections,
      },
      ({ query }) => bus.call('ingestion.listCorrections', query),
    ),
    ...correctionKind.options.flatMap((kind) => {
      const noun = kind.replace(/^./, (letter) => letter.toUpperCase());
      const one = { path: `/api/corrections/${kind}`, result: corrections };
      const body: z.ZodObject = changesByKind[kind];
      return [
        route(
          {
            method: 'PATCH',
            ...one,
            operationId: `correct${noun}`,
            summary: `Change fields of a ${kind} row, or hide it`,
            query: row,
            body,
          },
          ({ query, body: changes }) => bus.call('ingestion.correct', { kind, ...query, changes }),
        ),
        route(
          {
            method: 'DELETE',
            ...one,
            operationId: `revert${noun}`,
            summary: `Take back the corrections of a ${kind} row, or of one field`,
            query: row.extend({ field: z.string().optional() }),
          },
          ({ query }) => bus.call('ingestion.revertCorrection', { kind, ...query }),
        ),
      ];
    }),
  ];
}

function ruleRoutes(bus: Bus): Route[] {
  return [
    route(
      { method: 'GET', ...rules, operationId: 'listCategoryRules', summary: 'List the rules for payees' },
      () => bus.call('ingestion.listCategoryRules', {}),
    ),
    route(
      {
        method: 'POST',
        ...rules,
        operationId: 'setCategoryRule',
        summary: 'Give a category to every payee that holds a text',
        body: categoryRule,
      },
      ({ body }) => bus.call('ingestion.setCategoryRule', body),
    ),
    route(
      {
        method: 'DELETE',
        ...rules,
        operationId: 'deleteCategoryRule',
        summary: 'Remove a rule for payees',
        query: categoryRule.pick({ text: true }),
      },
      ({ query }) => bus.call('ingestion.deleteCategoryRule', query),
    ),
  ];
}

function accountRoutes(bus: Bus): Route[] {
  return [
    route(
      {
        method: 'GET',
        ...aliases,
        path: '/api/accounts',
        operationId: 'listAccounts',
        summary: 'List bank and card accounts',
      },
      () => bus.call('ingestion.listAccounts', {}),
    ),
    route(
      {
        method: 'POST',
        ...aliases,
        operationId: 'mergeAccount',
        summary: 'Count an account as another, or rename it',
        body: accountAlias,
      },
      ({ body }) => bus.call('ingestion.mergeAccount', body),
    ),
    route(
      {
        method: 'DELETE',
        ...aliases,
        operationId: 'splitAccount',
        summary: 'Make an alias an account of its own again',
        query: accountAlias.pick({ account: true }),
      },
      ({ query }) => bus.call('ingestion.splitAccount', query),
    ),
  ];
}

function orderRoutes(bus: Bus): Route[] {
  return [
    route(
      {
        method: 'GET',
        ...order,
        operationId: 'getSourceOrder',
        summary: 'Which source counts where several overlap',
      },
      () => bus.call('ingestion.getSourceOrder', {}),
    ),
    route(
      {
        method: 'PUT',
        ...order,
        operationId: 'setSourceOrder',
        summary: 'Put these sources first; an empty list restores the usual order',
        body: actions['ingestion.setSourceOrder'].params,
      },
      ({ body }) => bus.call('ingestion.setSourceOrder', body),
    ),
  ];
}
