import * as v from 'valibot';
import { section } from './parts.js';

export type DashboardOptions = readonly unknown[];
export type CheckOptions = Record<never, never>;

export const dashboardsSchema = v.array(v.unknown());
export const checkSchema = section({});
