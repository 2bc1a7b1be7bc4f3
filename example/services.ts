import { payments } from './payments.js';
import { shop } from './shop.js';

export const services = [shop, payments];
