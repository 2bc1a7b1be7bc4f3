import * as v from 'valibot';
import { type Builder, type DashboardJson, isBuilder } from '../../../dashboards/model.js';
import { accepting, section } from './parts.js';

export type DashboardOptions = readonly Builder<DashboardJson>[];
export type CheckOptions = Record<never, never>;

export const dashboardsSchema = v.array(accepting(isBuilder, 'a dashboard', 'Give a dashboard().'));
export const checkSchema = section({});
