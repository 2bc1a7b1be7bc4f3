/** The provisioned data sources. Dashboards and links refer to these uids. */
export const DATA_SOURCES = {
  prometheus: { uid: 'tidegauge-prometheus', name: 'Prometheus' },
  loki: { uid: 'tidegauge-loki', name: 'Loki' },
  tempo: { uid: 'tidegauge-tempo', name: 'Tempo' },
  alertmanager: { uid: 'tidegauge-alertmanager', name: 'Alertmanager' },
} as const;

export const QUERIED_SOURCES = ['prometheus', 'loki', 'tempo'] as const;
export type QueriedSource = (typeof QUERIED_SOURCES)[number];

export function sourceVariableName(type: QueriedSource): string {
  return `${type}_datasource`;
}

/** Panels go through a variable, so that a dashboard also works in a Grafana that has other uids. */
export function sourceRef(type: QueriedSource): { type: string; uid: string } {
  return { type, uid: `\${${sourceVariableName(type)}}` };
}
