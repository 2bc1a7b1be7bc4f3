export const DEFAULT_PORTS = {
  prometheus: 9090,
  alertmanager: 9093,
  loki: 3100,
  lokiGrpc: 9096,
  tempo: 3200,
  tempoGrpc: 9095,
  /** Tempo's OTLP/HTTP receiver. */
  otlp: 4318,
  grafana: 3000,
};

export type Ports = Readonly<typeof DEFAULT_PORTS>;

/** The defaults, with the ports that are given in their place. A key that holds undefined gives none. */
export function withDefaultPorts(given: Partial<Ports> = {}): Ports {
  const stated = Object.entries(given).filter(([, port]) => port !== undefined);
  return { ...DEFAULT_PORTS, ...Object.fromEntries(stated) };
}
