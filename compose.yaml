services:
  shipmodel:
    build: .
    image: shipmodel
    ports:
      - "8050:8050"
    environment:
      - SHIPMODEL_PASSWORD
      - SHIPMODEL_PASSWORD_FILE
      - SHIPMODEL_ALLOWED_HOSTS
      - SHIPMODEL_PREFIX
      - SHIPMODEL_DEMO
      - SHIPMODEL_NO_PASSWORD
      - SHIPMODEL_WORKERS
      - SHIPMODEL_MAX_REQUEST_MB
      - SHIPMODEL_INBOX=/inbox
    volumes:
      - data:/data
      - ${SHIPMODEL_INBOX:-inbox}:/inbox
    restart: unless-stopped
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    logging:
      driver: local

volumes:
  data:
  inbox:
