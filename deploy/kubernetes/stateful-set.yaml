apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: wikiflow
spec:
  # One process holds the DuckDB file. A StatefulSet stops the old pod before it starts the new.
  replicas: 1
  serviceName: wikiflow
  selector:
    matchLabels:
      app: wikiflow
  template:
    metadata:
      labels:
        app: wikiflow
    spec:
      automountServiceAccountToken: false
      # Otherwise a Service named wikiflow would set variables that begin with WIKIFLOW_.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 60
      securityContext:
        runAsNonRoot: true
        fsGroup: 1000
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: wikiflow
          image: wikiflow:0.1.0
          args: [up, --host, 0.0.0.0, --port, '8080', --log-format, json]
          envFrom:
            - configMapRef:
                name: wikiflow
            - secretRef:
                name: wikiflow
          ports:
            - name: http
              containerPort: 8080
          # Opening the database may have a long log to replay first.
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 5
            failureThreshold: 60
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            timeoutSeconds: 5
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 30
            timeoutSeconds: 10
          resources:
            requests:
              cpu: 500m
              memory: 1Gi
            limits:
              memory: 2Gi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: data
              mountPath: /data
            - name: tmp
              mountPath: /tmp
      volumes:
        - name: tmp
          emptyDir: {}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests:
            storage: 50Gi
