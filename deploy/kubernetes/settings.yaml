# Name your PostgreSQL and Kafka here, make the secret, and apply the folder:
#   kubectl create secret generic stagewise --from-literal=STAGEWISE_JDBC_PASSWORD=... --from-literal=STAGEWISE_ADMIN_TOKEN=...
#   kubectl apply --filename deploy/kubernetes
# For TLS or SASL, mount a client properties file in the intake pods and name it in their STAGEWISE_KAFKA_CONFIG.
apiVersion: v1
kind: ConfigMap
metadata:
  name: stagewise
data:
  STAGEWISE_JDBC_URL: jdbc:postgresql://postgres:5432/stagewise
  STAGEWISE_JDBC_USER: stagewise
  STAGEWISE_KAFKA_BOOTSTRAP: kafka:9092
