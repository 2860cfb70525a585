apiVersion: v1
kind: Service
metadata:
  name: wikiflow
spec:
  clusterIP: None
  selector:
    app: wikiflow
  ports:
    - name: http
      port: 8080
      targetPort: http
