# One server with a volume of its own, at hedgerow-0.hedgerow:7411. Set `image` to where you pushed
# it, and give it a token and a certificate for that name:
#
#   kubectl create secret generic hedgerow --from-file=hedgerow-token=token \
#     --from-file=hedgerow-cert=cert.pem --from-file=hedgerow-key=key.pem
#   kubectl apply --filename hedgerow.yaml

apiVersion: v1
kind: Service
metadata:
  name: hedgerow
spec:
  # Headless: pods hold different documents, so calls must not be spread over them.
  clusterIP: None
  selector:
    app.kubernetes.io/name: hedgerow
  ports:
    - {name: grpc, port: 7411, targetPort: grpc}
    - {name: metrics, port: 9411, targetPort: metrics}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: hedgerow
spec:
  serviceName: hedgerow
  # A second pod is a second server, not a replica. See docs/operations.md.
  replicas: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: hedgerow
  template:
    metadata:
      labels:
        app.kubernetes.io/name: hedgerow
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9411"
    spec:
      # Its mount would lie inside that of the secret, and the server has no use for it.
      automountServiceAccountToken: false
      enableServiceLinks: false
      # Longer than --drain-timeout.
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        runAsUser: 7411
        runAsGroup: 7411
        fsGroup: 7411
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: hedgerow
          image: hedgerow:0.1.0
          args: [--max-memory, 2G]
          ports:
            - {name: grpc, containerPort: 7411}
            - {name: metrics, containerPort: 9411}
          # Kubernetes' own gRPC probe speaks no TLS. The start may take ten minutes, since the
          # server reads its whole store first.
          startupProbe:
            exec: {command: [hedgerow-healthy]}
            periodSeconds: 2
            timeoutSeconds: 5
            failureThreshold: 300
          readinessProbe:
            exec: {command: [hedgerow-healthy]}
            periodSeconds: 10
            timeoutSeconds: 5
          livenessProbe:
            exec: {command: [hedgerow-healthy]}
            periodSeconds: 20
            timeoutSeconds: 5
            failureThreshold: 6
          resources:
            requests: {cpu: "1", memory: 4Gi}
            limits: {memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: secrets, mountPath: /run/secrets, readOnly: true}
            - {name: scratch, mountPath: /tmp}
      volumes:
        - name: secrets
          secret: {secretName: hedgerow}
        - name: scratch
          emptyDir: {}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        # SQLite's write-ahead log needs a block device, not a network file system.
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 10Gi}
