name: mcud
services:
  mcud:
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    image: mcud
    restart: unless-stopped
    ports:
      - 127.0.0.1:6805:6805
    volumes:
      - data:/var/lib/mcud
    read_only: true
    tmpfs: [/tmp]
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    stop_grace_period: 90s
    logging:
      driver: local
volumes:
  data:
