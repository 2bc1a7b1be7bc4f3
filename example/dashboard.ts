import { dashboard, heatmap, query, stat, timeseries } from 'tidegauge/dashboards';
import { shop } from './shop.js';

const { orders, packing } = query(shop).metrics;

export default dashboard({
  title: 'Orders',
  panels: [
    stat('Pro orders in the last hour', orders.where({ plan: 'pro' }).increase('1h').sum()),
    timeseries('Orders by plan', orders.rate().sum('plan'), { stacked: true }),
    heatmap('Time to pack', packing),
  ],
});
